#include "io/unpack/unpackers.h"
#include "io/unpacking.h"
#include <gnuradio/uwbphy/core/error.h>

#include <nlohmann/json.hpp>
#include <sys/resource.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

#include <csignal>
#include <filesystem>
#include <iostream>

namespace gr::uwbphy::unpacking {
namespace {

template <typename Resource>
void lower_limit(Resource resource, rlim_t most)
{
    rlimit limit{};
    ::getrlimit(resource, &limit);
    limit.rlim_cur = std::min(limit.rlim_cur, most);
    ::setrlimit(resource, &limit);
}

/// The libraries believe the sizes and the nesting that a file claims.
void confine(const std::string& path)
{
    constexpr rlim_t least_cpu_s = 30;
    constexpr rlim_t bytes_per_cpu_s = 1U << 18U;
    std::error_code error;
    const std::uintmax_t file_bytes = std::filesystem::file_size(path, error);
    lower_limit(RLIMIT_CPU, least_cpu_s + (error ? 0 : file_bytes / bytes_per_cpu_s));
    lower_limit(RLIMIT_CORE, 0);
#ifndef UWBPHY_SANITIZED // a sanitizer reserves terabytes
    lower_limit(RLIMIT_STACK, rlim_t{1} << 19U);
    lower_limit(RLIMIT_DATA, rlim_t{1} << 30U);
#endif
#ifdef __linux__
    ::prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
}

nlohmann::json answer_to(std::string_view kind, const std::string& path, const std::string& name)
{
    confine(path);
    try {
        const temporary_file unpacked{unpacked_descriptor};
        if (kind == "meta")
            return unpack_file_meta(path, name, unpacked);
        return (kind == "mat" ? unpack_mat : unpack_archive)(path, name, unpacked);
    } catch (const input_error& error) {
        return {{"refusal", error.what()}};
    } catch (const io_error& error) {
        return {{"failure", error.what()}};
    }
}

} // namespace
} // namespace gr::uwbphy::unpacking

#ifdef UWBPHY_SANITIZED
/// It stands in for RLIMIT_DATA. Nobody sees this program's reports, so they need no symbols.
extern "C" const char* __asan_default_options() // NOLINT
{
    return "max_allocation_size_mb=1024:symbolize=0";
}
#endif

int main(int count, char** words)
{
    if (count != 4) {
        std::cerr << "This is a part of gr-uwbphy; give the file to `uwbphy rx`.\n";
        return 2;
    }
    std::cout << gr::uwbphy::unpacking::answer_to(words[1], words[2], words[3])
                     .dump(-1, ' ', false, nlohmann::json::error_handler_t::replace)
              << std::flush;
    return 0;
}
