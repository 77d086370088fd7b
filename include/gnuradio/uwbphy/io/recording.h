#pragma once

#include <gnuradio/uwbphy/io/sample_source.h>

#include <memory>
#include <optional>
#include <vector>

namespace gr::uwbphy {

class byte_source;

/// What the user says of a recording. It beats the recording's own metadata.
struct recording_hints {
    std::optional<double> sample_rate_hz;
    std::string format;
    std::int64_t first_sample = 0; ///< where to start reading
};

/// Reads SigMF, named by either file or by their common stem, a raw file, or `-` for standard
/// input, in pieces and in the format that it is stored in.
class recording : public sample_source
{
public:
    /// Throws input_error.
    explicit recording(const std::string& path, const recording_hints& hints = {});
    ~recording() override;
    recording(const recording&) = delete;
    recording& operator=(const recording&) = delete;

    [[nodiscard]] const recording_info& info() const override { return info_; }
    [[nodiscard]] const std::vector<std::string>& warnings() const override { return warnings_; }
    [[nodiscard]] std::int64_t position() const override { return position_; }
    [[nodiscard]] bool ended() const override;
    [[nodiscard]] sample_view read() override;
    [[nodiscard]] std::optional<radio_time> piece_time() const override { return piece_time_; }
    [[nodiscard]] std::vector<time_base> known_times() const override;
    void rewind_to(std::int64_t position) override { position_ = position; }
    [[nodiscard]] std::unique_ptr<sample_source> reopened_at(std::int64_t position) const override;

private:
    recording() = default;

    /// From this sample on, so many bytes that are not samples lie before.
    struct segment {
        std::int64_t first_sample;
        std::int64_t skipped_bytes;
        std::optional<radio_time> time = {};
    };

    void open_sigmf(const std::string& base, const recording_hints& hints);
    void open_raw(const std::string& path, const recording_hints& hints);
    void apply(const recording_hints& hints, const std::string& path);
    void check_looks(sample_view piece);

    recording_info info_;
    std::vector<std::string> warnings_;
    std::unique_ptr<byte_source> bytes_;
    std::vector<segment> segments_{{0, 0}};
    std::size_t segment_ = 0;
    std::int64_t trailing_bytes_ = 0;
    std::int64_t position_ = 0;
    std::optional<radio_time> piece_time_;
    bool looked_at_ = false;
};

} // namespace gr::uwbphy
