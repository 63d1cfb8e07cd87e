"""
A cone's terms in the sums of <c, x>^k / k! over the integer points x of t P, modulo the shared primes.

The count is the case t = 1, k = 0. With the index D, W = D B^-T c, u = floor(t rhs), tau = 2 D s:

    sum_x exp(tau <c, x>) = exp(a s) A(s) / (s^d D prod 2 W_i),     a = sum W_i (2 u_i + 1),

    A(s) = sum over the orbits of  G(s) prod_{poles} (W_i s / sinh(W_i s)) prod_{others} (2 W_i s).

Dilations that are congruent modulo the denominator of the apex have the same A. The totals of a
form share one denominator, so that no cone needs an inversion.
"""

from ..running.clock cimport tick
from .cone cimport apex_denominator
from ..arithmetic.field cimport LANES, Field, room, set_zero
from ..arithmetic.integer cimport dot
from ..arithmetic.primes cimport provide_factorials
from ..arithmetic.series cimport exponentiate, provide_pole_logs
from ..linear.tableau cimport cell


class VanishingForm(ArithmeticError):
    """A linear form is zero on an edge, over Q or modulo a prime: draw another."""


cdef int raise_vanishing() except -1 with gil:
    raise VanishingForm


cdef class Terms:
    """
    Totals for each form, each t in ``dilations`` and each k up to ``degree``.

    The calls nest: a cone, each form in it, each residue of t in that, each orbit in that. Any
    subset of a residue's orbits may be added, since the terms are linear in them.
    """

    def __cinit__(self, int dimension, int forms, dilations, int degree):
        self.dimension, self.forms, self.degree = dimension, forms, degree
        self.length = dimension + degree + 1
        self.first_dilation, self.dilations = dilations.start, len(dilations)
        self.everything = range(dimension)
        self.floors.resize(dimension)
        self.multipliers.resize(dimension)
        self.reduced_floors.resize(dimension)
        room(&self.scratch, 2 * self.length + 2)

    cdef int use_primes(self, Moduli* shared) except -1:
        cdef int b, form
        cdef Clock clock = Clock()
        self.shared, self.blocks = shared, shared.blocks.size()
        self.totals.resize(self.blocks * self.forms * self.dilations * (self.degree + 1))
        self.weights.resize(self.blocks * self.dimension)
        self.doubled.resize(self.blocks * self.dimension)
        self.squares.resize(self.blocks * self.dimension)
        self.factors.resize(self.blocks * (self.degree + 1))
        self.series.resize(self.blocks * self.length)
        for b in range(self.blocks):
            provide_factorials(&shared.blocks[b], self.length)
            provide_pole_logs(&shared.blocks[b], self.length // 2)
            tick(clock, self.length * self.length)
            for form in range(self.forms):
                self.denominators.push_back(shared.blocks[b].field.get().one)
        return 0

    cdef int start_cone(self, Cone* cone) except -1 nogil:
        self.cone, self.residues = cone, self.dilations
        if self.dilations > 1:
            apex_denominator(&self.period, cone)
            if self.period < Int(self.dilations):
                self.residues = self.period.word()
        return 0

    cdef int start_form(self, int form, Clock clock) except -1 nogil:
        """Reduce the W_i, and bring the form's totals to a denominator that suits this cone too."""
        cdef int b, i, k, d = self.dimension
        cdef i64 outputs = self.dilations * (self.degree + 1), index = self.cone.tableau.det.word()
        cdef Lanes denominator, scale
        cdef Lanes* factors
        cdef Lanes* totals
        cdef Lanes* common
        cdef Field* field
        self.form, self.exact_weights = form, cell(&self.cone.tableau, form, 1)
        for i in range(d):
            if not self.exact_weights[i].sign():
                raise_vanishing()
        for b in range(self.blocks):
            field = self.shared.blocks[b].field.get()
            field.from_integers(&self.weights[b * d], self.exact_weights, d)
            field.multiply_each(&self.squares[b * d], &self.weights[b * d], &self.weights[b * d], d)
            field.from_word(scale, 2)
            field.scale(&self.doubled[b * d], &self.weights[b * d], scale, d)
            field.product(denominator, &self.doubled[b * d], self.everything.data(), d)
            field.from_word(scale, self.cone.sign * index)
            field.multiply(denominator, denominator, scale)
            # The coefficient of tau^k is that of s^k over (2 D)^k.
            common = &self.denominators[b * self.forms + form]
            factors = &self.factors[b * (self.degree + 1)]
            factors[self.degree] = common[0]
            field.from_word(scale, 2 * index)
            for k in range(self.degree, 0, -1):
                field.multiply(factors[k - 1], factors[k], scale)
                field.multiply(denominator, denominator, scale)
            totals = &self.totals[(b * self.forms + form) * outputs]
            field.scale(totals, totals, denominator, outputs)
            field.multiply(common[0], common[0], denominator)
            tick(clock, 4 * d + outputs)
        return 0

    cdef int start_residue(self, i64 residue) except -1 nogil:
        """Find u for the first dilation of this class."""
        cdef Cone* cone = self.cone
        cdef i64 dilation = self.first_dilation + residue
        cdef u64 index = cone.tableau.det.word()
        cdef bint as_given = dilation == 1 and cone.denominator == Int(1)
        cdef int i
        self.residue = residue
        for i in range(self.dimension):
            if as_given:
                self.floors[i] = cone.rhs[i]
            else:
                self.floors[i] = (cone.rhs[i] * Int(dilation)).over(cone.denominator)
            if index > 1:
                self.reduced_floors[i] = self.floors[i].residue(index)
        set_zero(self.series.data(), self.series.size())
        return 0

    cdef int add_orbit(self, Orbit* orbit, Lanes* sums, int length, Clock clock) except -1 nogil:
        """Add to A, given this many terms of G for each block. NULL stands for G = 1."""
        cdef int b, k, d = self.dimension, shift = orbit.regular.size()
        cdef int needed = self.length - shift, even_terms = (needed + 1) // 2
        cdef Lanes* logarithm = self.scratch.data()
        cdef Lanes* poles = logarithm + even_terms
        cdef Lanes* series
        cdef Lanes factor
        cdef Block* block
        cdef Field* field
        for b in range(self.blocks):
            block = &self.shared.blocks[b]
            field = block.field.get()
            series = &self.series[b * self.length + shift]
            field.power_sums(logarithm, even_terms - 1, &self.squares[b * d], orbit.poles.data(), d - shift)
            field.multiply_each(logarithm, logarithm, block.pole_logs.data(), even_terms - 1)
            exponentiate(poles, block, logarithm, even_terms)
            if sums == NULL:
                for k in range(even_terms):
                    field.add(series[2 * k], series[2 * k], poles[k])
            else:
                field.product(factor, &self.doubled[b * d], orbit.regular.data(), shift)
                field.scale(poles, poles, factor, even_terms)
                for k in range(even_terms):
                    field.add_scaled(series + 2 * k, sums + b * length, poles[k], needed - 2 * k)
            tick(clock, 50 + d + needed * needed)
        return 0

    cdef int finish_residue(self, Clock clock) except -1 nogil:
        """Add the coefficients of exp(a s) A(s) to the totals of each dilation in the class."""
        cdef int b, i, k, size, d = self.dimension
        cdef Int exact[2]  # a, and its growth from one dilation of the class to the next
        cdef Lanes start[2]
        cdef Lanes point, value
        cdef Lanes* coefficients = self.scratch.data()
        cdef Lanes* totals
        cdef Field* field
        cdef i64 t
        for i in range(d):
            self.multipliers[i] = self.floors[i] + self.floors[i] + Int(1)
        exact[0] = dot(self.exact_weights, self.multipliers.data(), d)
        if self.residues < self.dilations:
            exact[1] = dot(self.exact_weights, self.cone.rhs.data(), d) * (self.period + self.period)
            exact[1] = exact[1].over(self.cone.denominator)
        for b in range(self.blocks):
            field = self.shared.blocks[b].field.get()
            field.from_integers(start, exact, 2)
            totals = &self.totals[(b * self.forms + self.form) * self.dilations * (self.degree + 1)]
            for k in range(self.degree + 1):
                size = d + k + 1
                field.multiply_reversed(
                    coefficients,
                    &self.series[b * self.length],
                    self.shared.blocks[b].inverse_factorials.data(),
                    size,
                )
                point, t = start[0], self.residue
                while t < self.dilations:
                    field.evaluate(value, coefficients, size, point)
                    field.add_products(
                        totals + t * (self.degree + 1) + k,
                        &value,
                        &self.factors[b * (self.degree + 1) + k],
                        1,
                    )
                    field.add(point, point, start[1])
                    t += self.residues
                    tick(clock, 6 * size + 10 * exact[0].size())
        return 0

    cdef list take_totals(self):
        """Return the residues by prime, then form, dilation and power, and start again from zero."""
        cdef i64 i, outputs = self.dilations * (self.degree + 1)
        cdef int b, form, lane
        cdef Lanes inverse
        cdef Lanes* totals
        cdef Field* field
        residues = []
        for b in range(self.blocks):
            field = self.shared.blocks[b].field.get()
            for form in range(self.forms):
                field.invert(inverse, self.denominators[b * self.forms + form])
                totals = &self.totals[(b * self.forms + form) * outputs]
                field.scale(totals, totals, inverse, outputs)
                for i in range(outputs):
                    field.to_plain(totals[i], totals[i])
                field.to_plain(inverse, inverse)
                if 0 in list(inverse.word):
                    raise_vanishing()
            totals = &self.totals[b * self.forms * outputs]
            for lane in range(LANES):
                for i in range(self.forms * outputs):
                    residues.append(totals[i].word[lane])
        set_zero(self.totals.data(), self.totals.size())
        return residues
