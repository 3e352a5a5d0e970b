# Binary decision diagrams with complemented edges (Brace, Rudell and Bryant).
# An edge is twice a node's number, plus 1 if it is negated. A stored low edge is never negated.

cdef enum:
    TRUE = 0
    FALSE = 1

# The third key of a cache line tells the operations apart.
cdef enum:
    KEY_AND = 0
    KEY_IMPLIES = 1
    FIRST_FREE_KEY = 2


cdef inline uint32_t negate(uint32_t edge) noexcept nogil:
    return edge if edge == STOP else edge ^ 1


cdef inline uint32_t level_of(Table t, uint32_t edge) noexcept nogil:
    return t.nodes[edge >> 1].level


cdef inline uint32_t decide(Table t, uint32_t level, uint32_t high, uint32_t low) noexcept nogil:
    """If the variable of ``level`` then ``high`` else ``low``; both lie below it."""
    if high == low:
        return low
    cdef uint32_t sign = low & 1
    cdef uint32_t node = t.unique(level, high ^ sign, low ^ sign)
    return node if node == STOP else (node << 1) | sign


cdef inline Node split(Table t, uint32_t edge, uint32_t level) noexcept nogil:
    """The two cofactors of ``edge`` by a variable at or above its top."""
    cdef Node node = t.nodes[edge >> 1]
    if node.level != level:
        return Node(level, edge, edge)
    return Node(level, node.high ^ (edge & 1), node.low ^ (edge & 1))


cdef inline uint32_t conjoin(Table t, uint32_t f, uint32_t g) noexcept nogil:
    if f > g:
        f, g = g, f
    if f == TRUE or f == g:
        return g
    if f == FALSE or f == g ^ 1:
        return FALSE
    return conjoin_nodes(t, f, g)


cdef uint32_t conjoin_nodes(Table t, uint32_t f, uint32_t g) noexcept nogil:
    ft_prefetch(&t.nodes[f >> 1])
    ft_prefetch(&t.nodes[g >> 1])
    cdef uint32_t high, low = t.recall(f, g, KEY_AND)
    if low != STOP or t.must_stop():
        return low
    cdef uint32_t level = min(level_of(t, f), level_of(t, g))
    cdef Node a = split(t, f, level), b = split(t, g, level)
    ft_prefetch(t.memo(min(a.low, b.low), max(a.low, b.low), KEY_AND))
    high = conjoin(t, a.high, b.high)
    if high == STOP:
        return STOP
    low = conjoin(t, a.low, b.low)
    if low == STOP:
        return STOP
    if high == a.high and low == a.low:
        return t.remember(f, g, KEY_AND, f)
    if high == b.high and low == b.low:
        return t.remember(f, g, KEY_AND, g)
    return t.remember(f, g, KEY_AND, decide(t, level, high, low))


cdef uint32_t choose(Table t, uint32_t f, uint32_t then, uint32_t other) noexcept nogil:
    """If ``f`` then ``then`` else ``other``."""
    if f <= FALSE or then == other:
        return other if f == FALSE else then
    cdef uint32_t level = level_of(t, f), below = min(level_of(t, then), level_of(t, other))
    cdef Node a = split(t, f, min(level, below))
    if level < below and a.high <= FALSE and a.low <= FALSE:
        return decide(t, level, other if a.high else then, other if a.low else then)
    cdef uint32_t high, low = t.recall(f, then, other + FIRST_FREE_KEY)
    if low != STOP or t.must_stop():
        return low
    cdef Node b = split(t, then, a.level), c = split(t, other, a.level)
    high = choose(t, a.high, b.high, c.high)
    low = high if high == STOP else choose(t, a.low, b.low, c.low)
    if low == STOP:
        return STOP
    return t.remember(f, then, other + FIRST_FREE_KEY, decide(t, a.level, high, low))


cdef uint32_t implies(Table t, uint32_t f, uint32_t g) noexcept nogil:
    """1 if ``f`` implies ``g``, else 0; or STOP. It builds no node."""
    if f == FALSE or g == TRUE or f == g:
        return 1
    if f == TRUE or g == FALSE or f == g ^ 1:
        return 0
    cdef uint32_t result = t.recall(f, g, KEY_IMPLIES)
    if result != STOP or t.must_stop():
        return result
    cdef uint32_t level = min(level_of(t, f), level_of(t, g))
    cdef Node a = split(t, f, level), b = split(t, g, level)
    result = implies(t, a.high, b.high)
    if result == 1:
        result = implies(t, a.low, b.low)
    return t.remember(f, g, KEY_IMPLIES, result)


cdef int collect_garbage(Table t, uint32_t *roots, size_t root_count) except -1:
    """Keeps the nodes that the roots reach, and renumbers the roots."""
    cdef Block scratch = block(t.meter, t.count * sizeof(uint32_t))
    cdef uint32_t *moved = <uint32_t *> scratch.data
    cdef uint32_t i, kept = 2
    cdef size_t r
    cdef Node node
    with nogil:
        for r in range(root_count):
            moved[roots[r] >> 1] = 1
        for i in range(t.count - 1, 1, -1):
            if moved[i]:
                moved[t.nodes[i].high >> 1] = moved[t.nodes[i].low >> 1] = 1
        moved[0] = 0
        for i in range(2, t.count):
            if moved[i]:
                node = t.nodes[i]
                node.high = (moved[node.high >> 1] << 1) | (node.high & 1)
                node.low = moved[node.low >> 1] << 1
                t.nodes[kept] = node
                moved[i] = kept
                kept += 1
        for r in range(root_count):
            roots[r] = (moved[roots[r] >> 1] << 1) | (roots[r] & 1)
        t.count = kept
        memset(t.slots, 0, t.slot_block.size)
        memset(t.memos, 0, t.memo_block.size)
        t.rehash()
    return 0
