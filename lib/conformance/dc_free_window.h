#pragma once

#include "dsp/sample_window.h"

#include <vector>

namespace gr::uwbphy::conformance {

/// The samples of one frame without the recording radio's DC offset, which is the mean of the
/// quietest stretches beside the frame. Without such an offset they stay as they are.
class dc_free_window final : public dsp::sample_window
{
public:
    /// `samples` must outlive the window.
    dc_free_window(dsp::sample_window& samples, std::int64_t frame_first, std::int64_t frame_end);

    [[nodiscard]] bool covers(std::int64_t end_index) const override
    {
        return samples_.covers(end_index);
    }
    [[nodiscard]] std::span<const sample> read(std::int64_t first, std::int64_t count) override;

private:
    dsp::sample_window& samples_;
    sample offset_;
    std::vector<sample> piece_;
};

} // namespace gr::uwbphy::conformance
