# The node store of a BDD or ZDD: the nodes, the table that keeps them unique, and a lossy cache
# of results. A node is always younger than its children.

cdef struct Node:
    uint32_t level
    uint32_t high
    uint32_t low

cdef struct Memo:
    uint32_t a
    uint32_t b
    uint32_t c
    uint32_t result

cdef enum:
    BOTTOM = 0x7FFFFFFF  # The level of terminals.
    STOP = 0x7FFFFFFF  # In place of a result: the work was stopped, and ``error`` may say why.
    CHECK_INTERVAL = 1 << 16


cdef inline uint64_t mix(uint32_t a, uint32_t b, uint32_t c) noexcept nogil:
    cdef uint64_t h = ((<uint64_t> a << 32) | b) * 0x9E3779B97F4A7C15ULL
    return ((h >> 32) ^ h ^ (<uint64_t> c << 7)) * 0xD6E8FEB86659FD93ULL


cdef class Table:
    cdef Meter meter
    cdef Block node_block, slot_block, memo_block
    cdef Node *nodes
    # Open addressing, at most half full. A slot holds a node's number in its low bits and
    # part of its hash in the others, so that a miss seldom has to read a node.
    cdef uint32_t *slots
    cdef Memo *memos
    cdef uint32_t count, capacity
    cdef int slot_shift, memo_shift
    # Cache misses so far: a measure of effort that is the same in every run.
    cdef readonly uint64_t work
    cdef public uint64_t work_limit
    cdef uint64_t next_check
    cdef object error

    def __init__(self, Meter meter not None):
        self.meter = meter
        self.work_limit = <uint64_t> -1
        self.next_check = CHECK_INTERVAL
        self.node_block = block(meter, 2 * sizeof(Node))
        self.nodes = <Node *> self.node_block.data
        self.nodes[0].level = self.nodes[1].level = BOTTOM
        self.count = 2
        self.resize(64)

    cdef int resize(self, size_t capacity) except -1:
        cdef int bits = 6
        while (<size_t> 1 << bits) < capacity:
            bits += 1
        if bits > 29:
            raise OutOfMemory
        capacity = <size_t> 1 << bits
        self.node_block.reserve(capacity * sizeof(Node))
        self.nodes = <Node *> self.node_block.data
        self.resize_cache(min(bits, max(bits - 2, 18)))
        self.slot_block = block(self.meter, 2 * capacity * sizeof(uint32_t))
        self.slots = <uint32_t *> self.slot_block.data
        self.capacity, self.slot_shift = capacity, 63 - bits
        with nogil:
            self.rehash()
        return 0

    cdef int resize_cache(self, int bits) except -1:
        if self.memos != NULL and bits <= 64 - self.memo_shift:
            return 0
        cdef Block larger = block(self.meter, sizeof(Memo) << bits)
        cdef Memo *old = self.memos
        cdef size_t i, old_count = self.memo_block.size // sizeof(Memo) if old != NULL else 0
        self.memos, self.memo_shift = <Memo *> larger.data, 64 - bits
        with nogil:
            for i in range(old_count):
                if old[i].a:
                    self.memo(old[i].a, old[i].b, old[i].c)[0] = old[i]
        self.memo_block = larger
        return 0

    @cython.final
    cdef void rehash(self) noexcept nogil:
        """Enters every node into the slots, which must be empty."""
        cdef uint32_t i, mask = 2 * self.capacity - 1
        cdef uint64_t h, at
        cdef Node *node
        for i in range(2, self.count):
            if i + 16 < self.count:
                node = &self.nodes[i + 16]
                ft_prefetch(&self.slots[mix(node.high, node.low, node.level) >> self.slot_shift])
            node = &self.nodes[i]
            h = mix(node.high, node.low, node.level)
            at = h >> self.slot_shift
            while self.slots[at]:
                at = (at + 1) & mask
            self.slots[at] = self.tag(h) | i

    @cython.final
    cdef inline uint32_t tag(self, uint64_t h) noexcept nogil:
        return <uint32_t> h & ~(self.capacity - 1)

    @cython.final
    cdef bint grow(self) noexcept with gil:
        try:
            self.resize(<size_t> self.capacity * (4 if self.capacity < 1 << 20 else 2))
        except BaseException as error:
            self.error = error.with_traceback(None)
            return False
        return True

    @cython.final
    cdef inline uint32_t unique(self, uint32_t level, uint32_t high, uint32_t low) noexcept nogil:
        """The number of the node with these fields, or STOP."""
        if self.count == self.capacity and not self.grow():
            return STOP
        cdef uint64_t h = mix(high, low, level)
        cdef uint64_t at = h >> self.slot_shift
        cdef uint32_t tag = self.tag(h), slot = self.slots[at]
        cdef Node *node
        while slot:
            slot ^= tag
            if slot < self.capacity:
                node = &self.nodes[slot]
                if node.high == high and node.low == low and node.level == level:
                    return slot
            at = (at + 1) & (2 * self.capacity - 1)
            slot = self.slots[at]
        slot = self.count
        self.count += 1
        self.slots[at] = tag | slot
        self.nodes[slot] = Node(level, high, low)
        return slot

    @cython.final
    cdef inline Memo *memo(self, uint32_t a, uint32_t b, uint32_t c) noexcept nogil:
        """The cache line of a key. ``a`` is never 0, which marks an empty line."""
        return &self.memos[mix(a, b, c) >> self.memo_shift]

    @cython.final
    cdef inline uint32_t recall(self, uint32_t a, uint32_t b, uint32_t c) noexcept nogil:
        cdef Memo *line = self.memo(a, b, c)
        return line.result if line.a == a and line.b == b and line.c == c else <uint32_t> STOP

    @cython.final
    cdef inline uint32_t remember(
        self, uint32_t a, uint32_t b, uint32_t c, uint32_t result
    ) noexcept nogil:
        if result != STOP:
            self.memo(a, b, c)[0] = Memo(a, b, c, result)
        return result

    @cython.final
    cdef inline bint must_stop(self) noexcept nogil:
        """Counts one step of work."""
        self.work += 1
        return self.work > self.next_check and self.checkpoint()

    @cython.final
    cdef bint checkpoint(self) noexcept with gil:
        if self.work > self.work_limit:
            return True
        try:
            self.meter.check()
            # Much work that makes few nodes is a sign that results are being forgotten.
            if 2 * self.memo_block.size < min(self.work, <uint64_t> 1 << 28):
                self.resize_cache(65 - self.memo_shift)
        except BaseException as error:
            self.error = error.with_traceback(None)
            return True
        self.next_check = min(self.work + CHECK_INTERVAL, self.work_limit)
        return False

    cdef int raise_error(self) except -1:
        error, self.error = self.error, None
        if error is not None:
            raise error
        return 0

    cdef uint32_t checked(self, uint32_t result) except? 0:
        if result == STOP:
            self.raise_error()
            raise OutOfTime
        return result
