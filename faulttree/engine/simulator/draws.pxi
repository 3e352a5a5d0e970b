# Random times. Each replication has its own xoshiro256++ stream (Blackman and Vigna), seeded
# through SplitMix64 from the run's seed and the replication's number.

from libc.math cimport INFINITY, exp, log, pow, sqrt
from libc.stdint cimport uint64_t

cdef enum:
    NEVER = 0
    CONSTANT = 1
    EXPONENTIAL = 2
    WEIBULL = 3
    LOGNORMAL = 4
    GAMMA = 5
    UNIFORM = 6

cdef struct Law:
    int kind
    double a
    double b
    double c

cdef struct Stream:
    uint64_t s[4]


cdef inline uint64_t scramble(uint64_t z) noexcept nogil:
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9ULL
    z = (z ^ (z >> 27)) * 0x94D049BB133111EBULL
    return z ^ (z >> 31)


cdef void open_stream(Stream *stream, uint64_t seed, uint64_t replication) noexcept nogil:
    cdef uint64_t i
    for i in range(4):
        stream.s[i] = scramble(scramble(seed) + (4 * replication + i + 1) * 0x9E3779B97F4A7C15ULL)


cdef inline double uniform(Stream *stream) noexcept nogil:
    """Strictly between 0 and 1."""
    cdef uint64_t *s = stream.s
    cdef uint64_t total = s[0] + s[3], shifted = s[1] << 17
    cdef uint64_t result = ((total << 23) | (total >> 41)) + s[0]
    s[2] ^= s[0]
    s[3] ^= s[1]
    s[1] ^= s[2]
    s[0] ^= s[3]
    s[2] ^= shifted
    s[3] = (s[3] << 45) | (s[3] >> 19)
    return (<long long> (result >> 12) + 0.5) * (1.0 / 4503599627370496.0)


cdef double normal(Stream *stream) noexcept nogil:
    """Marsaglia's polar method."""
    cdef double x = 0, y, square = 2
    while square >= 1:
        x, y = 2 * uniform(stream) - 1, 2 * uniform(stream) - 1
        square = x * x + y * y
    return x * sqrt(-2 * log(square) / square)


cdef double gamma(Stream *stream, double shape) noexcept nogil:
    """Marsaglia and Tsang's method."""
    if shape < 1:
        return gamma(stream, shape + 1) * pow(uniform(stream), 1 / shape)
    cdef double d = shape - 1.0 / 3, x, v
    while True:
        x = normal(stream)
        v = pow(1 + x / sqrt(9 * d), 3)
        if v > 0 and log(uniform(stream)) < x * x / 2 + d - d * v + d * log(v):
            return d * v


cdef inline double draw(Stream *stream, const Law *law) noexcept nogil:
    """The arguments are those of the model's distributions."""
    if law.kind == EXPONENTIAL:
        return -log(uniform(stream)) / law.a
    if law.kind == CONSTANT:
        return law.a
    if law.kind == WEIBULL:
        return law.c + law.b * pow(-log(uniform(stream)), 1 / law.a)
    if law.kind == LOGNORMAL:
        return exp(law.a + law.b * normal(stream))
    if law.kind == GAMMA:
        return law.b * gamma(stream, law.a)
    if law.kind == UNIFORM:
        return law.a + (law.b - law.a) * uniform(stream)
    return INFINITY
