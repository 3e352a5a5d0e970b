# A growing array of whole numbers.

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t
from libc.stdlib cimport free, qsort, realloc
from libc.string cimport memset


@cython.final
@cython.no_gc
cdef class Ints:
    cdef int *at
    cdef Py_ssize_t size, capacity

    def __dealloc__(self):
        free(self.at)

    cdef int reserve(self, Py_ssize_t capacity) except -1:
        cdef int *larger = <int *> realloc(self.at, capacity * sizeof(int))
        if larger == NULL:
            raise MemoryError
        self.at, self.capacity = larger, capacity
        return 0

    cdef inline int push(self, int value) except -1:
        if self.size == self.capacity:
            self.reserve(2 * self.size + 16)
        self.at[self.size] = value
        self.size += 1
        return 0

    cdef inline int pop(self) noexcept:
        self.size -= 1
        return self.at[self.size]

    cdef list listed(self):
        return [self.at[i] for i in range(self.size)]


cdef Ints filled(Py_ssize_t size, int value=0):
    cdef Ints result = Ints.__new__(Ints)
    result.reserve(size + 8)
    result.size = size
    for i in range(size):
        result.at[i] = value
    return result


cdef Ints ints_of(values):
    cdef Ints result = filled(0)
    for value in values:
        result.push(value)
    return result


cdef int ascending(const void *a, const void *b) noexcept nogil:
    return (<const int *> a)[0] - (<const int *> b)[0]


cdef void sort_ints(int *values, Py_ssize_t count) noexcept:
    cdef Py_ssize_t i, j
    cdef int value
    if count > 24:
        qsort(values, count, sizeof(int), ascending)
        return
    for i in range(1, count):
        value, j = values[i], i
        while j and values[j - 1] > value:
            values[j] = values[j - 1]
            j -= 1
        values[j] = value


cdef inline int *room_for(Ints holder, Py_ssize_t size) except NULL:
    """Zeroed memory of so many bytes that lives as long as ``holder``."""
    holder.reserve(size // sizeof(int) + 2)
    memset(holder.at, 0, size)
    return holder.at
