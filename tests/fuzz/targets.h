#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

/// The harnesses that libFuzzer drives, and that the ordinary tests replay its findings through.
namespace gr::uwbphy::fuzz {

using input = std::span<const std::uint8_t>;

struct target {
    std::string_view name;
    /// Returns whether the input got all the way: it parsed, or its frame decoded. It may throw
    /// input_error; any other exception is a finding.
    bool (*harness)(input);

    [[nodiscard]] bool run(input data) const;
};

[[nodiscard]] std::vector<target> file_targets();
[[nodiscard]] std::vector<target> parser_targets();
[[nodiscard]] std::vector<target> receiver_targets();
[[nodiscard]] std::vector<target> all_targets();

/// Throws std::logic_error unless it holds.
void require(bool holds, const char* claim);

[[nodiscard]] std::string_view as_text(input data);
/// Writes a file in a folder of this process, and returns its path.
std::string scratch_file(const std::string& name, std::string_view contents);

/// Spends an input's bytes on choices. Once they are spent, every choice is the first.
class chooser
{
public:
    explicit chooser(input data) : rest_(data) {}

    /// From 0 to below `count`, which is at most 2³².
    std::size_t below(std::size_t count);
    template <typename Value>
    Value among(std::initializer_list<Value> values)
    {
        return values.begin()[below(values.size())];
    }
    /// Up to so many.
    input bytes(std::size_t count);
    [[nodiscard]] input rest() const { return rest_; }

private:
    input rest_;
};

} // namespace gr::uwbphy::fuzz
