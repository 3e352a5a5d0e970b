# Lists the sets of a family one at a time, each as a list of events.

cdef struct Branch:
    double best  # The greatest product of a set in this branch.
    double prefix  # The product of the events chosen so far.
    uint32_t node
    uint32_t path

cdef struct Step:
    uint32_t event
    uint32_t before


@cython.final
cdef class HeaviestFirst:
    """The sets by falling product of weights. Memory grows with the number listed."""

    cdef Family family
    cdef Block weight_block, range_block, heap, steps
    cdef size_t heap_size, step_count

    def __init__(self, Family family not None, weights):
        self.family = family
        self.weight_block = family.by_level(weights)
        self.range_block = family.ranges(<double *> self.weight_block.data)
        self.heap, self.steps = block(UNMETERED, 1024), block(UNMETERED, 1024)
        self.step_count = 1
        self.push(1, family.root, 0)

    def __iter__(self):
        return self

    @property
    def memory(self):
        return self.heap.size + self.steps.size

    cdef int push(self, double prefix, uint32_t node, uint32_t path) except -1:
        if node == NO_SETS:
            return 0
        self.heap.reserve((self.heap_size + 1) * sizeof(Branch))
        cdef Branch *heap = <Branch *> self.heap.data
        cdef double best = prefix * (<Range *> self.range_block.data)[node].most
        cdef size_t i = self.heap_size
        self.heap_size += 1
        while i and heap[(i - 1) // 2].best < best:
            heap[i] = heap[(i - 1) // 2]
            i = (i - 1) // 2
        heap[i] = Branch(best, prefix, node, path)
        return 0

    cdef Branch pop(self) noexcept:
        cdef Branch *heap = <Branch *> self.heap.data
        self.heap_size -= 1
        cdef Branch first = heap[0], last = heap[self.heap_size]
        cdef size_t i = 0, child = 1
        while child < self.heap_size:
            child += child + 1 < self.heap_size and heap[child + 1].best > heap[child].best
            if heap[child].best <= last.best:
                break
            heap[i] = heap[child]
            i, child = child, 2 * child + 1
        heap[i] = last
        return first

    def __next__(self):
        if not self.heap_size:
            raise StopIteration
        cdef Range *ranges = <Range *> self.range_block.data
        cdef Branch at = self.pop()
        cdef Node node
        cdef double weight
        # Follow the best set of the branch to its end, and queue every turn not taken.
        while at.node > 1:
            node = self.family.nodes[at.node]
            weight = (<double *> self.weight_block.data)[node.level]
            self.steps.reserve((self.step_count + 1) * sizeof(Step))
            (<Step *> self.steps.data)[self.step_count] = Step(
                self.family.order[node.level], at.path
            )
            if weight * ranges[node.high].most >= ranges[node.low].most:
                self.push(at.prefix, node.low, at.path)
                at = Branch(at.best, at.prefix * weight, node.high, self.step_count)
            else:
                self.push(at.prefix * weight, node.high, self.step_count)
                at.node = node.low
            self.step_count += 1
        cdef Step *steps = <Step *> self.steps.data
        events = []
        while at.path:
            events.append(steps[at.path].event)
            at.path = steps[at.path].before
        return events


@cython.final
cdef class InDiagramOrder:
    """The sets in no useful order, in memory that does not grow."""

    cdef Family family
    cdef Block path_block  # The nodes whose high edge was taken.
    cdef size_t depth
    cdef uint32_t node

    def __init__(self, Family family not None):
        self.family = family
        self.path_block = block(UNMETERED, family.events * sizeof(uint32_t))
        self.node = family.root

    def __iter__(self):
        return self

    def __next__(self):
        cdef uint32_t *path = <uint32_t *> self.path_block.data
        cdef Node *nodes = self.family.nodes
        cdef size_t i
        while self.node != EMPTY_SET:
            if self.node != NO_SETS:
                path[self.depth] = self.node
                self.depth += 1
                self.node = nodes[self.node].high
            elif self.depth:
                self.depth -= 1
                self.node = nodes[path[self.depth]].low
            else:
                raise StopIteration
        self.node = NO_SETS
        return [self.family.order[nodes[path[i]].level] for i in range(self.depth)]
