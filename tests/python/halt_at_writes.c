/* Preloaded into a command, this stops it before and after each call that changes a file, so that
 * a test can look at what a kill would leave there. A long write also stops at a page's end,
 * where the kernel may give way to SIGKILL. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

static void halt(void)
{
    const int cause = errno;
    raise(SIGSTOP);
    errno = cause;
}

#define HALTING(type, name, parameters, arguments)                                                 \
    type name parameters                                                                           \
    {                                                                                              \
        halt();                                                                                    \
        const type result = ((type(*) parameters)dlsym(RTLD_NEXT, #name))arguments;                \
        halt();                                                                                    \
        return result;                                                                             \
    }

HALTING(int, rename, (const char* from, const char* to), (from, to))
HALTING(int, linkat, (int a, const char* from, int b, const char* to, int flags),
        (a, from, b, to, flags))
HALTING(int, symlink, (const char* from, const char* to), (from, to))
HALTING(int, unlink, (const char* path), (path))
HALTING(int, remove, (const char* path), (path))
HALTING(int, ftruncate, (int file, off_t size), (file, size))
HALTING(ssize_t, pwrite, (int file, const void* data, size_t size, off_t at),
        (file, data, size, at))

ssize_t write(int file, const void* data, size_t size)
{
    enum { page_bytes = 4096 };
    ssize_t (*const real)(int, const void*, size_t) = dlsym(RTLD_NEXT, "write");
    struct stat status;
    if (file <= STDERR_FILENO || fstat(file, &status) != 0 || !S_ISREG(status.st_mode))
        return real(file, data, size);
    const size_t first = size > page_bytes ? page_bytes - lseek(file, 0, SEEK_CUR) % page_bytes : 0;
    if (first > 0 && real(file, data, first) != (ssize_t)first)
        return -1;
    halt();
    const ssize_t rest = real(file, (const char*)data + first, size - first);
    halt();
    return rest < 0 ? rest : rest + (ssize_t)first;
}
