# Memory that is counted against a limit, and the question whether work must stop.

cimport cython
from libc.math cimport INFINITY, exp2, log2
from libc.stdint cimport uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset


cdef extern from "platform.h" nogil:
    ctypedef void ft_vectorised_void
    void ft_prefetch(const void *address)
    void *ft_allocate(size_t size)
    void ft_release(void *block, size_t size)


class OutOfMemory(Exception):
    """The memory limit, or the machine, has no room for the next table."""


class OutOfTime(Exception):
    """The deadline has passed, or the work was cancelled."""


cdef class Meter:
    """Counts bytes. Its fields change only under the GIL, so threads may share one."""

    cdef public size_t used
    cdef public size_t limit

    def check(self):
        """Raises OutOfTime when work must stop. The kernel calls it every few milliseconds."""

    cdef int charge(self, size_t size) except -1:
        if self.used + size > self.limit:
            raise OutOfMemory
        self.used += size
        return 0


@cython.final
@cython.no_gc
cdef class Block:
    """Zeroed memory that lives as long as this object."""

    cdef void *data
    cdef size_t size
    cdef Meter meter

    def __dealloc__(self):
        if self.data != NULL:
            ft_release(self.data, self.size)
            self.meter.used -= self.size

    cdef int reserve(self, size_t size) except -1:
        """Makes room for at least ``size`` bytes and keeps the content. ``data`` may move."""
        if size <= self.size:
            return 0
        cdef Block larger = block(self.meter, max(size, 2 * self.size))
        memcpy(larger.data, self.data, self.size)
        self.data, larger.data = larger.data, self.data
        self.size, larger.size = larger.size, self.size
        return 0


cdef Block block(Meter meter, size_t size):
    cdef Block result = Block.__new__(Block)
    meter.charge(size)
    result.meter = meter
    result.size = size
    result.data = ft_allocate(size)
    if result.data == NULL:
        meter.used -= size
        raise OutOfMemory
    return result


cdef Block integers(Meter meter, values):
    cdef Block result = block(meter, len(values) * sizeof(uint32_t))
    cdef size_t i
    for i, value in enumerate(values):
        (<uint32_t *> result.data)[i] = value
    return result


cdef Block doubles(Meter meter, values, size_t count):
    """The values, then zeros up to ``count``."""
    cdef Block result = block(meter, max(count, <size_t> len(values)) * sizeof(double))
    cdef size_t i
    for i, value in enumerate(values):
        (<double *> result.data)[i] = value
    return result


# Scratch space of passes that are linear in a diagram which already fits. Refusing it would
# throw a finished result away.
cdef Meter UNMETERED = Meter()
UNMETERED.limit = (<size_t> -1) >> 1
