"""What one variable does to the keys of a table."""


cdef int add_to_runs(vector[Run]* runs, Slot old, Slot new, u64 sign) except -1:
    cdef int shift = new.shift - old.shift
    cdef Run run = Run(old.word, new.word, max(shift, 0), max(-shift, 0), old.mask << old.shift, sign)
    cdef Run* last
    if not runs.empty():
        last = &runs.back()
        if (last.old_word == old.word and last.new_word == new.word
                and last.left - last.right == shift and last.sign == sign):
            last.mask |= run.mask
            return 0
    runs.push_back(run)
    return 0


cdef Form read_form(Step* step, object data) except *:
    source, sign, offset, slope, modulus, lookup = data
    cdef Form form = Form(source, sign, offset, slope, modulus, NULL)
    if lookup:
        step.lookups.push_back(lookup)
        form.lookup = step.lookups.back().data()
    return form


cdef int read_step(Step* step, object data, vector[Slot]* old_slots) except -1:
    cdef size_t i
    step.largest, step.key_words, step.irregular = data.largest, data.key_words, data.irregular
    step.classes, step.kept, step.caps = data.classes, data.kept, data.caps
    step.slots.clear()
    step.forms.clear()
    step.conditions.clear()
    step.congruences.clear()
    step.checks.clear()
    step.lookups.clear()
    step.lookups.reserve(len(data.forms) + len(data.conditions))
    for word, shift, mask in data.slots:
        step.slots.push_back(Slot(word, shift, mask))
    for form in data.forms:
        step.forms.push_back(read_form(step, form))
    for form, width in data.conditions:
        if form.modulus:
            step.congruences.push_back(read_form(step, form))
        elif form.lookup:
            step.checks.push_back(Condition(read_form(step, form), width))
        else:
            step.conditions.push_back(Condition(read_form(step, form), width))
    step.provisos.resize(len(data.provisos))
    for i, proviso in enumerate(data.provisos):
        step.provisos[i].terms, step.provisos[i].offset, step.provisos[i].slope = proviso
    form, step.most_choices, step.weight_bits = data.choice or ((-1, 0, 0, 0, 0, ()), 0, 0)
    step.choices, step.maximises = read_form(step, form), data.maximises
    if data.weights:
        step.weight_bits = max(max(data.weights).bit_length(), 1)
    step.move.assign(step.key_words, 0)
    step.start.assign(step.key_words, 0)
    step.runs.clear()
    step.read = data.read
    for i in range(step.irregular, step.slots.size()):
        if step.forms[i].source >= 0:
            add_to_runs(&step.runs, old_slots[0][step.forms[i].source], step.slots[i], step.forms[i].sign)
        step.start[step.slots[i].word] += <u64>step.forms[i].offset << step.slots[i].shift
        step.move[step.slots[i].word] += <u64>step.forms[i].slope << step.slots[i].shift
    return 0
