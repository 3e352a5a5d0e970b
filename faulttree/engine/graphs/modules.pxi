# Finding the modules of a graph, and cutting them out.


def module_heads(Store graph not None):
    """The gates that are modules, by the visiting times of Dutuit and Rauzy (1996)."""
    cdef Ints first = filled(graph.nodes), last = filled(graph.nodes), leave = filled(graph.nodes)
    cdef Ints stack = ints_of([root >> 1 for root in graph.roots])
    cdef int node, literal, low, high, clock = 0
    while stack.size:
        node = stack.pop()
        clock += 1
        if node < 0:
            leave.at[-node] = clock
            continue
        last.at[node] = clock
        if not first.at[node]:
            first.at[node] = clock
            if node > graph.events:
                stack.push(-node)
                for literal in graph.literals.at[graph.begin(node):graph.end(node)]:
                    stack.push(literal >> 1)
    # From here on, they are the earliest and the latest visit of a node or anything beneath it.
    cdef list heads = []
    for node in range(graph.events + 1, graph.nodes):
        if first.at[node]:
            low, high = clock, 0
            for literal in graph.literals.at[graph.begin(node):graph.end(node)]:
                low, high = min(low, first.at[literal >> 1]), max(high, last.at[literal >> 1])
            if first.at[node] < low and high < leave.at[node]:
                heads.append(node)
            first.at[node], last.at[node] = min(low, first.at[node]), max(high, last.at[node])
    return heads


def beneath(Store graph not None, int head, boundary):
    """The gates from ``head``, or from the roots for 0, down to ``boundary``; and the leaves."""
    cdef Ints gates = filled(0)
    cdef Ints pending = ints_of(graph.args_of(head) if head else graph.roots)
    cdef set seen = {0}
    cdef list leaves = []
    cdef int node, literal
    if head:
        gates.push(head)
    while pending.size:
        node = pending.pop() >> 1
        if node in seen:
            continue
        seen.add(node)
        if node <= graph.events or node in boundary:
            leaves.append(<uint64_t> graph.firsts.at[node] << 32 | node)
            continue
        gates.push(node)
        for literal in graph.literals.at[graph.begin(node):graph.end(node)]:
            pending.push(literal)
    sort_ints(gates.at, gates.size)
    leaves.sort()
    return gates.listed(), [<int> (<uint64_t> key & 0x7FFFFFFF) for key in leaves]


def cut_out(Store graph not None, list gates, list leaves, list roots, dict special):
    """Some gates as a graph whose events are the leaves, but for the literals in ``special``."""
    cdef Store part = type(graph)(len(leaves))
    cdef dict image = {0: 0}
    cdef int node, literal
    for node in range(part.events):
        image[leaves[node]] = 2 * node + 2
    image.update(special)
    for node in gates:
        for literal in graph.literals.at[graph.begin(node):graph.end(node)]:
            part.stack.push(<int> image[literal >> 1] ^ literal & 1)
        image[node] = part.close_like(graph, node, 0)
    part.roots = [<int> image[literal >> 1] ^ literal & 1 for literal in roots]
    return part
