# Evaluates a diagram for many sets of probabilities at once: along a curve, or over samples.
# A node's values live in a slot that is reused after its last reader, so they stay in the cache.

cdef enum:
    LANES = 8
    CACHE_LINE = 64

cdef struct Lanes:
    double failed[LANES]
    double working[LANES]
    double slope[LANES]

cdef struct Instruction:
    uint32_t variable  # These four are slots.
    uint32_t high
    uint32_t low
    uint32_t target


cdef inline void blend(
    Lanes *out, const Lanes *v, const Lanes *high, const Lanes *low
) noexcept nogil:
    cdef double failed[LANES]
    cdef double working[LANES]
    cdef int i
    for i in range(LANES):
        failed[i] = v.failed[i] * high.failed[i] + v.working[i] * low.failed[i]
        working[i] = v.failed[i] * high.working[i] + v.working[i] * low.working[i]
    for i in range(LANES):  # Stored apart, so that the compiler need not fear an overlap.
        out.failed[i] = failed[i]
        out.working[i] = working[i]


cdef inline void blend_slope(
    Lanes *out, const Lanes *v, const Lanes *high, const Lanes *low
) noexcept nogil:
    cdef double slope[LANES]
    cdef double gap
    cdef int i
    for i in range(LANES):
        # Equal to high.failed − low.failed, but precise at both ends of the scale.
        gap = high.failed[i] * low.working[i] - low.failed[i] * high.working[i]
        slope[i] = v.failed[i] * high.slope[i] + v.working[i] * low.slope[i] + v.slope[i] * gap
    for i in range(LANES):
        out.slope[i] = slope[i]


cdef ft_vectorised_void execute(
    const Instruction *program, uint32_t length, Lanes *at, bint slopes
) noexcept nogil:
    cdef Instruction step
    cdef uint32_t i
    for i in range(length):
        step = program[i]
        blend(&at[step.target], &at[step.variable], &at[step.high], &at[step.low])
        if slopes:
            blend_slope(&at[step.target], &at[step.variable], &at[step.high], &at[step.low])


@cython.final
cdef class Batch:
    """``rows`` gives for each event the row of the inputs that holds its values."""

    cdef Block program_block
    cdef uint32_t length, slot_count, result, row_count

    def __init__(self, Diagram diagram not None, uint32_t variable, rows):
        cdef Block scratch = block(UNMETERED, 3 * <size_t> diagram.size * sizeof(uint32_t))
        cdef Block row_block = integers(UNMETERED, rows)
        cdef uint32_t *last_reader = <uint32_t *> scratch.data
        cdef uint32_t *slot = last_reader + diagram.size
        cdef uint32_t *unused = slot + diagram.size
        cdef uint32_t root = diagram.module(variable).root, i, spare = 0, child
        cdef Node node
        self.program_block = block(UNMETERED, diagram.size * sizeof(Instruction))
        cdef Instruction *program = <Instruction *> self.program_block.data
        self.row_count = max(rows, default=-1) + 1
        # Slots 0 and 1 are the terminals, and the rows follow. An inner module's root is read
        # like a third child.
        self.slot_count, slot[1], last_reader[root] = 2 + self.row_count, 1, STOP
        for i in range(root, 1, -1):
            if last_reader[i]:
                node = diagram.nodes[i]
                for child in (node.high, node.low, inner_root(diagram, node.level)):
                    last_reader[child] = max(last_reader[child], i)
        for i in range(2, root + 1):
            if not last_reader[i]:
                continue
            node = diagram.nodes[i]
            if spare:
                spare -= 1
                slot[i] = unused[spare]
            else:
                slot[i] = self.slot_count
                self.slot_count += 1
            program[self.length] = Instruction(
                2 + (<uint32_t *> row_block.data)[node.level]
                if node.level < diagram.events else slot[inner_root(diagram, node.level)],
                slot[node.high],
                slot[node.low],
                slot[i],
            )
            self.length += 1
            for child in (node.high, node.low, inner_root(diagram, node.level)):
                if child > 1 and last_reader[child] == i:
                    unused[spare] = slot[child]
                    spare += 1
        self.result = slot[root]

    def __reduce__(self):
        program = (<char *> self.program_block.data)[:self.length * sizeof(Instruction)]
        return restore_batch, (program, self.slot_count, self.result, self.row_count)

    def run(self, const double[:, :, :] inputs, double[:, :] outputs):
        """Inputs by channel, row and case; outputs by channel and case.

        The channels are the chances of being failed and of working, and optionally the
        derivative of the first.
        """
        cdef Py_ssize_t channels = inputs.shape[0], cases = inputs.shape[2], c, row, lane, start
        if not 2 <= channels == outputs.shape[0] <= 3 or cases != outputs.shape[1]:
            raise ValueError("the shapes do not match")
        if inputs.shape[1] < self.row_count:
            raise ValueError("rows are missing")
        cdef Block scratch = block(UNMETERED, self.slot_count * sizeof(Lanes) + CACHE_LINE)
        cdef Lanes *at = <Lanes *> (<char *> scratch.data + -(<size_t> scratch.data) % CACHE_LINE)
        cdef Instruction *program = <Instruction *> self.program_block.data
        with nogil:
            for lane in range(LANES):
                at[0].working[lane] = at[1].failed[lane] = 1
            start = 0
            while start < cases:
                for c in range(channels):
                    for row in range(self.row_count):
                        for lane in range(min(<Py_ssize_t> LANES, cases - start)):
                            channel(&at[2 + row], c)[lane] = inputs[c, row, start + lane]
                execute(program, self.length, at, channels == 3)
                for c in range(channels):
                    for lane in range(min(<Py_ssize_t> LANES, cases - start)):
                        outputs[c, start + lane] = channel(&at[self.result], c)[lane]
                start += LANES


def restore_batch(bytes program, uint32_t slot_count, uint32_t result, uint32_t row_count):
    cdef Batch batch = Batch.__new__(Batch)
    batch.program_block = block(UNMETERED, len(program))
    memcpy(batch.program_block.data, <char *> program, len(program))
    batch.length = len(program) // sizeof(Instruction)
    batch.slot_count, batch.result, batch.row_count = slot_count, result, row_count
    return batch


cdef inline double *channel(Lanes *lanes, Py_ssize_t number) noexcept nogil:
    if number == 0:
        return lanes.failed
    return &lanes.working[0] if number == 1 else &lanes.slope[0]


cdef inline uint32_t inner_root(Diagram diagram, uint32_t variable) noexcept nogil:
    return diagram.modules[variable - diagram.events].root if variable >= diagram.events else 0
