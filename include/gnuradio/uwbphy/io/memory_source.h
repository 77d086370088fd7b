#pragma once

#include <gnuradio/uwbphy/io/sample_source.h>

namespace gr::uwbphy {

/// Samples in the caller's memory, read as a recording. They must outlive the source.
class memory_source final : public sample_source
{
public:
    /// The first of the samples has the position `origin`; reading starts at `first_sample`.
    memory_source(sample_view samples, double sample_rate_hz, std::int64_t first_sample = 0,
                  std::int64_t origin = 0);

    [[nodiscard]] const recording_info& info() const override { return info_; }
    [[nodiscard]] const std::vector<std::string>& warnings() const override { return warnings_; }
    [[nodiscard]] std::int64_t position() const override { return position_; }
    [[nodiscard]] bool ended() const override { return ended_; }
    [[nodiscard]] sample_view read() override;
    [[nodiscard]] std::optional<radio_time> piece_time() const override { return std::nullopt; }
    void rewind_to(std::int64_t position) override;
    [[nodiscard]] std::unique_ptr<sample_source> reopened_at(std::int64_t position) const override;

private:
    sample_view samples_;
    recording_info info_;
    std::vector<std::string> warnings_;
    std::int64_t origin_;
    std::int64_t position_;
    bool ended_ = false;
};

} // namespace gr::uwbphy
