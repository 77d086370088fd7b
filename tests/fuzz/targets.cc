#include "targets.h"

#include <gnuradio/uwbphy/core/error.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>

namespace gr::uwbphy::fuzz {
namespace {

struct scratch_folder {
    scratch_folder() { require(::mkdtemp(path.data()) != nullptr, "there is a scratch folder"); }
    ~scratch_folder() { std::filesystem::remove_all(path); }

    std::string path = std::filesystem::temp_directory_path() / "uwbphy-fuzz-XXXXXX";
};

} // namespace

bool target::run(input data) const
{
    try {
        return harness(data);
    } catch (const input_error& error) {
        const std::string_view message = error.what();
        require(!message.empty() && message.find('\n') == std::string_view::npos,
                "a refusal is one line");
        return false;
    }
}

std::vector<target> all_targets()
{
    std::vector<target> all = file_targets();
    for (const std::vector<target>& more : {parser_targets(), receiver_targets()})
        all.insert(all.end(), more.begin(), more.end());
    return all;
}

void require(bool holds, const char* claim)
{
    if (!holds)
        throw std::logic_error(std::string{"it is not so that "} + claim);
}

std::string_view as_text(input data)
{
    return {reinterpret_cast<const char*>(data.data()), data.size()};
}

std::string scratch_file(const std::string& name, std::string_view contents)
{
    static const scratch_folder folder;
    std::string path = folder.path + '/' + name;
    std::filesystem::remove(path); // some file systems flush a file that is truncated
    std::ofstream{path, std::ios::binary} << contents;
    return path;
}

std::size_t chooser::below(std::size_t count)
{
    std::size_t value = 0;
    for (std::size_t reach = 1; reach < count; reach <<= 8U)
        for (const std::uint8_t byte : bytes(1))
            value += reach * byte;
    return count == 0 ? 0 : value % count;
}

input chooser::bytes(std::size_t count)
{
    const input taken = rest_.first(std::min(count, rest_.size()));
    rest_ = rest_.subspan(taken.size());
    return taken;
}

} // namespace gr::uwbphy::fuzz
