/* What Cython cannot say portably: prefetching, wide vectors, and zeroed pages in bulk. */
#include <stdlib.h>

#if defined(__GNUC__)
#define ft_prefetch(address) __builtin_prefetch(address)
#else
#define ft_prefetch(address) ((void)0)
#endif

/* Compiled twice; the loader picks what the processor can run. Both give the same digits. */
#if defined(__GNUC__) && !defined(__clang__) && defined(__x86_64__) && defined(__GLIBC__) \
    && !defined(__SANITIZE_ADDRESS__)
#define ft_vectorised_void __attribute__((target_clones("avx2", "default"))) void
#else
#define ft_vectorised_void void
#endif

/* Hash tables are read at random, so with small pages they spend their time on TLB misses.
   Under AddressSanitizer every block comes from calloc, where it is checked. */
#if defined(__linux__) && !defined(__SANITIZE_ADDRESS__)
#include <sys/mman.h>
#define FT_HUGE_PAGE ((size_t)2 << 20)

static size_t ft_whole_pages(size_t size) {
    return (size + FT_HUGE_PAGE - 1) & ~(FT_HUGE_PAGE - 1);
}

static void *ft_allocate(size_t size) {
    char *start, *aligned;
    if (size < FT_HUGE_PAGE / 2) return calloc(size ? size : 1, 1);
    size = ft_whole_pages(size);
    start = mmap(NULL, size + FT_HUGE_PAGE, PROT_READ | PROT_WRITE,
                 MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (start == MAP_FAILED) return NULL;
    aligned = (char *)ft_whole_pages((size_t)start);
    if (aligned > start) munmap(start, aligned - start);
    munmap(aligned + size, start + FT_HUGE_PAGE - aligned);
    madvise(aligned, size, MADV_HUGEPAGE);
    return aligned;
}

static void ft_release(void *block, size_t size) {
    if (size < FT_HUGE_PAGE / 2) free(block);
    else munmap(block, ft_whole_pages(size));
}
#else
#define ft_allocate(size) calloc((size) ? (size) : 1, 1)
#define ft_release(block, size) free(block)
#endif
