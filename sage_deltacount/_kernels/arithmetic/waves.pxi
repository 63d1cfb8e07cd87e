"""
The exact table of one wave; ``cones/waves.py`` has the mathematics.

A series in tau is held by its derivatives at 0, so that products need binomials and no division. Each
derivative is a row of integers, the coefficients of a polynomial modulo x^r - 1.
"""


cdef struct Series:
    vector[Int] cells
    i64 order
    int length


cdef inline Int* row_of(Series* series, int k) noexcept nogil:
    return &series.cells[k * series.order]


cdef int next_binomials(vector[Int]* binomials, int k) except -1 nogil:
    cdef int j
    binomials.resize(k + 1)
    binomials[0][0] = Int(1)
    for j in range(k):
        binomials[0][j + 1] = (binomials[0][j] * Int(k - j)).over(Int(j + 1))
    return 0


cdef int subtract_turned(Int* row, Int factor, Int* other, i64 turn, i64 order, Clock clock) except -1 nogil:
    """Subtract factor * x^turn * other."""
    subtract_row(row + turn, factor, other, order - turn)
    subtract_row(row, factor, other + order - turn, turn)
    return tick(clock, 20.0 * order * factor.size() * other.size())


cdef int keep_primitive(Series* series, vector[i64]* periods, vector[i64]* weights, Clock clock) except -1 nogil:
    """Multiply by the polynomial that has the sum of the weights of the periods that divide n at x^n."""
    cdef vector[Int] old, folded
    cdef Int* row
    cdef i64 n, period
    cdef size_t i
    cdef int k
    for k in range(series.length):
        row = row_of(series, k)
        old.clear()
        old.resize(series.order)
        for n in range(series.order):
            old[n].swap(row[n])
        for i in range(periods.size()):
            period = periods[0][i]
            folded.clear()
            folded.resize(period)
            for n in range(series.order // period):
                subtract_row(folded.data(), Int(1), &old[n * period], period)
            for n in range(series.order // period):
                subtract_row(row + n * period, Int(weights[0][i]), folded.data(), period)
            tick(clock, 40.0 * series.order)
    return 0


cdef int times_scalars(Series* series, vector[Int]* scalars, Clock clock) except -1 nogil:
    cdef vector[Int] binomials
    cdef int j, k
    cdef i64 n
    for k in range(series.length - 1, -1, -1):
        next_binomials(&binomials, k)
        for n in range(series.order):
            row_of(series, k)[n] = row_of(series, k)[n] * scalars[0][0]
        for j in range(1, k + 1):
            subtract_turned(
                row_of(series, k), Int(0) - binomials[j] * scalars[0][j], row_of(series, k - j), 0, series.order, clock
            )
    return 0


cdef int divide_row(Int* row, i64 turn, i64 order) except -1 nogil:
    """Divide by 1 - x^turn: take running sums around each cycle, less their mean."""
    cdef i64 start, n, step, size = 1
    cdef Int total
    while size * turn % order:
        size += 1
    for start in range(order // size):
        n, total = start, row[start]
        for step in range(size - 1):
            row[(n + turn) % order] = row[(n + turn) % order] + row[n]
            n = (n + turn) % order
            total = total + row[n]
        total = total.over(Int(size))
        for step in range(size):
            n = start + step * (order // size)
            row[n] = row[n] - total
    return 0


cdef int times_binomial(Series* series, i64 turn, Int* rate, bint divide, Clock clock) except -1 nogil:
    """Multiply or divide by 1 - x^turn exp(rate tau)."""
    cdef vector[Int] binomials, old
    cdef Int power
    cdef int step, j, k
    for step in range(series.length):
        k = step if divide else series.length - 1 - step
        next_binomials(&binomials, k)
        if not divide:
            old.assign(row_of(series, k), row_of(series, k) + series.order)
            subtract_turned(row_of(series, k), Int(1), old.data(), turn, series.order, clock)
        power = Int(-1 if divide else 1)
        for j in range(1, k + 1):
            power = power * rate[0]
            subtract_turned(row_of(series, k), binomials[j] * power, row_of(series, k - j), turn, series.order, clock)
        if divide:
            divide_row(row_of(series, k), turn, series.order)
            tick(clock, 100.0 * series.order)
    return 0


cdef int exponentiate_scalars(vector[Int]* scalars, vector[Int]* logarithm, Int* denominator, Clock clock) except -1 nogil:
    """The first scalar is given. The derivatives of the logarithm have this denominator."""
    cdef vector[Int] binomials
    cdef Int total
    cdef int j, k
    for k in range(1, <int>logarithm.size()):
        next_binomials(&binomials, k - 1)
        total = Int(0)
        for j in range(1, k + 1):
            if logarithm[0][j].sign():
                total = total + binomials[j - 1] * logarithm[0][j] * scalars[0][k - j]
        scalars.push_back(total.over(denominator[0]))
        tick(clock, 20.0 * k * total.size() * total.size())
    return 0


def wave_table(numerator, factors, scale, todd_logarithm, todd_denominator, ramanujan, Clock clock):
    """
    Return, for each power of the variable, the values by residue: times the scale, which makes every
    division exact, and without the rates of the poles and the factorial of the degree.
    """
    cdef Series series
    cdef vector[Int] rates, logarithm, scalars, binomials
    cdef vector[i64] turns, exponents, periods, weights
    cdef Int denominator, power, total
    cdef size_t i
    cdef int j, k
    cdef i64 n
    series.order, series.length = len(numerator[0]), len(todd_logarithm)
    for row in numerator:
        read_integers(&series.cells, row)
    series.cells.resize(series.order * series.length)
    turns, given_rates, exponents = zip(*factors) if factors else ((), (), ())
    periods, weights = zip(*ramanujan)
    read_integers(&rates, given_rates)
    read_integers(&logarithm, todd_logarithm)
    read_integers(&scalars, (scale,))
    read_integer(&denominator, todd_denominator)
    cdef vector[Int] power_sums = vector[Int](series.length)
    with nogil:
        for i in range(rates.size()):
            power = Int(exponents[i])
            for k in range(1, 1 if turns[i] else series.length):
                power = power * rates[i]
                power_sums[k] = power_sums[k] + power
            tick(clock, 20.0 * series.length * power.size())
        for k in range(series.length):
            logarithm[k] = logarithm[k] * power_sums[k]
        exponentiate_scalars(&scalars, &logarithm, &denominator, clock)
        keep_primitive(&series, &periods, &weights, clock)
        times_scalars(&series, &scalars, clock)
        for i in range(rates.size()):
            for j in range(max(exponents[i], -exponents[i]) if turns[i] else 0):
                times_binomial(&series, turns[i], &rates[i], exponents[i] > 0, clock)
        next_binomials(&binomials, series.length - 1)
        for k in range(1, series.length - 1):
            for n in range(series.order):
                row_of(&series, k)[n] = row_of(&series, k)[n] * binomials[k]
    return [write_integers(row_of(&series, k), series.order) for k in range(series.length - 1, -1, -1)]
