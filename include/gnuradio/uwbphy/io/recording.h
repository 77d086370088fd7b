#pragma once

#include <gnuradio/uwbphy/core/samples.h>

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

struct recording_info {
    sample_format format;
    double sample_rate_hz = 0;
    std::string format_origin; ///< where each came from, in words
    std::string sample_rate_origin;
    std::optional<double> frequency_hz;
    std::optional<std::int64_t> start_unix_ns;
    std::optional<std::int64_t> samples; ///< nothing for a pipe
    std::vector<std::string> paths;      ///< the files it is read from
};

/// Reads SigMF, named by either file or by their common stem, a raw file, or `-` for standard
/// input, in pieces and in the format that it is stored in.
class recording
{
public:
    /// Throws input_error.
    explicit recording(const std::string& path, const recording_hints& hints = {});
    ~recording();
    recording(const recording&) = delete;
    recording& operator=(const recording&) = delete;

    [[nodiscard]] const recording_info& info() const { return info_; }
    /// It may grow while the recording is read.
    [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }
    /// The index of the next sample.
    [[nodiscard]] std::int64_t position() const { return position_; }
    [[nodiscard]] bool ended() const;

    /// The next piece, valid until the next read. It is empty at the end, and when a pipe has been
    /// quiet for a moment. Throws io_error.
    [[nodiscard]] sample_view read();

private:
    /// From this sample on, so many bytes that are not samples lie before.
    struct segment {
        std::int64_t first_sample;
        std::int64_t skipped_bytes;
    };

    void open_sigmf(const std::string& base);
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
    bool looked_at_ = false;
};

} // namespace gr::uwbphy
