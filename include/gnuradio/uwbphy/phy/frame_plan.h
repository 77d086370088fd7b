#pragma once

#include <gnuradio/uwbphy/core/report.h>

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace gr::uwbphy {

namespace dsp {
class pulse;
} // namespace dsp

struct planned_field {
    std::string name;
    std::int64_t first_chip = 0;
    std::int64_t end_chip = 0;
    double gain = 1;
};

/// One frame down to the chip: all that the shaper, the plots and `--chips` need to know.
struct frame_plan {
    octets psdu;                      ///< with its FCS
    std::vector<std::int8_t> chips;   ///< silences at the end included
    std::vector<std::int8_t> q_chips; ///< as many again on Q, or none
    std::vector<planned_field> fields;
    std::vector<std::int64_t> rmarker_chips;
    bool is_numbered = false; ///< it uses a frame number up, for its STS or its scrambler
    double chip_rate_hz = 0;
    std::shared_ptr<const dsp::pulse> pulse;

    /// As `--chips` writes them: with chips on Q, in pairs.
    [[nodiscard]] std::vector<std::int8_t> stored_chips() const
    {
        if (q_chips.empty())
            return chips;
        std::vector<std::int8_t> pairs;
        for (std::size_t n = 0; n < chips.size(); ++n)
            pairs.insert(pairs.end(), {chips[n], q_chips[n]});
        return pairs;
    }

    /// Makes the chips added since the last field a field.
    void end_field(std::string name)
    {
        fields.push_back(
            {std::move(name), fields.empty() ? 0 : fields.back().end_chip, std::ssize(chips)});
    }
};

} // namespace gr::uwbphy
