#include "coding/interleaver.h"

namespace gr::uwbphy::coding {

interleaver::interleaver(shape layout, std::size_t items)
    : items_(items), sources_(layout.padded(items))
{
    // Each row is a queue. Row r takes its first item r steps before the run, and gives its last as
    // long after it.
    const auto rounds =
        static_cast<std::int64_t>((sources_.size() - layout.capacity()) / layout.rows);
    const auto longest = static_cast<std::int64_t>((layout.rows - 1) * layout.step);
    std::vector<std::vector<std::uint32_t>> rows(layout.rows);
    std::uint32_t next = 0;
    for (std::int64_t round = -longest; round < rounds; ++round)
        for (std::size_t row = 0; row < layout.rows; ++row)
            if (round + static_cast<std::int64_t>(row * layout.step) >= 0)
                rows[row].push_back(next++);
    auto out = sources_.begin();
    for (std::size_t round = 0; round < rows.back().size(); ++round)
        for (const std::vector<std::uint32_t>& row : rows)
            if (round < row.size())
                *out++ = row[round];
}

} // namespace gr::uwbphy::coding
