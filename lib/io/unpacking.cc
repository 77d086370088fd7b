#include "io/unpacking.h"

#include "core/text.h"
#include "io/selection.h"
#include "io/sigmf.h"
#include "io/temporary_file.h"
#include <gnuradio/uwbphy/core/error.h>

#include <dlfcn.h>
#include <fcntl.h>
#include <fmt/core.h>
#include <nlohmann/json.hpp>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <filesystem>

namespace gr::uwbphy {
namespace {

/// Beside this library, in a build as in an install.
std::string unpacker_path()
{
    static const char anchor = 0;
    Dl_info library{};
    ::dladdr(&anchor, &library);
    std::error_code ignored;
    return std::filesystem::weakly_canonical(library.dli_fname, ignored)
        .replace_filename("gr-uwbphy-" UWBPHY_VERSION "/uwbphy-unpack");
}

/// Returns the status as waitpid() has it.
int run_unpacker(std::array<std::string, 3> words, const temporary_file& answer,
                 const temporary_file& unpacked)
{
    std::string program = unpacker_path();
    const std::array<char*, 5> arguments{program.data(), words[0].data(), words[1].data(),
                                         words[2].data(), nullptr};
    posix_spawn_file_actions_t actions;
    ::posix_spawn_file_actions_init(&actions);
    ::posix_spawn_file_actions_adddup2(&actions, answer.descriptor(), STDOUT_FILENO);
    ::posix_spawn_file_actions_adddup2(&actions, unpacked.descriptor(),
                                       unpacking::unpacked_descriptor);
    ::posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
    pid_t child = 0;
    const int cause =
        ::posix_spawn(&child, program.c_str(), &actions, nullptr, arguments.data(), environ);
    ::posix_spawn_file_actions_destroy(&actions);
    if (cause != 0)
        throw io_error(fmt::format("cannot run {}: {}; install gr-uwbphy again", quote(program),
                                   std::generic_category().message(cause)));
    int status = 0;
    while (::waitpid(child, &status, 0) < 0 && errno == EINTR) {
    }
    return status;
}

nlohmann::json unpack_into(const temporary_file& unpacked, const char* kind,
                           const std::string& path, const std::string& name)
{
    constexpr int exit_not_loaded = 127;
    const temporary_file printed;
    const int status =
        run_unpacker({kind, path == "-" ? "/dev/stdin" : path, name}, printed, unpacked);
    nlohmann::json answer =
        nlohmann::json::parse(printed.reader()->text_at(0, printed.size()), nullptr, false);
    if (answer.contains("refusal"))
        throw input_error(answer["refusal"].get<std::string>());
    if (answer.contains("failure"))
        throw io_error(answer["failure"].get<std::string>());
    if (answer.is_object())
        return answer;
    const int signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
    if (signal == SIGINT || signal == SIGTERM || signal == SIGHUP || signal == SIGKILL)
        throw io_error(fmt::format("unpacking {} was stopped", quote(path)));
    if (WIFEXITED(status) && WEXITSTATUS(status) == exit_not_loaded)
        throw io_error(fmt::format("{} lacks a library; run it to see which", unpacker_path()));
    throw input_error("it is damaged, or needs more than the memory, nesting or time allowed for "
                      "unpacking; save it again");
}

} // namespace

void read_mat(sample_layout& layout, const recording_hints& hints)
{
    const named_selection wanted{hints.select};
    const temporary_file unpacked;
    const nlohmann::json answer = unpack_into(unpacked, "mat", layout.info.paths[0], wanted.name);
    layout.bytes = unpacked.reader();
    select_in_matrix(sample_format::parse(answer.at("format").get<std::string>()),
                     answer.at("rows"), answer.at("columns"), true, wanted.channels, layout);
    layout.info.format_origin = answer.at("format_origin");
    layout.info.sample_rate_hz = answer.value("sample_rate_hz", 0.0);
    layout.info.sample_rate_origin = answer.value("sample_rate_origin", "");
    if (answer.contains("frequency_hz"))
        layout.info.frequency_hz = answer["frequency_hz"].get<double>();
    accept_format_hint(hints, layout);
}

void read_sigmf_archive(sample_layout& layout, const recording_hints& hints)
{
    const named_selection wanted{hints.select};
    const temporary_file unpacked;
    const nlohmann::json answer =
        unpack_into(unpacked, "archive", layout.info.paths[0], wanted.name);
    sigmf::metadata meta = sigmf::parse_metadata(
        unpacked.reader()->text_at(answer.at("meta_at"), answer.at("meta_bytes")),
        answer.at("name").get<std::string>() + std::string{sigmf::meta_suffix});
    if (answer.at("is_in_place") == false)
        layout.bytes = unpacked.reader();
    layout.first_byte = answer.at("data_at");
    layout.end_byte = layout.first_byte + answer.at("data_bytes").get<std::int64_t>();
    recording_hints own = hints;
    own.select = wanted.channels;
    sigmf::apply(std::move(meta), own, layout);
}

} // namespace gr::uwbphy
