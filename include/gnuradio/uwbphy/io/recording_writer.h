#pragma once

#include <gnuradio/uwbphy/core/samples.h>
#include <gnuradio/uwbphy/io/output_file.h>

#include <optional>
#include <vector>

namespace gr::uwbphy {

/// Writes samples as SigMF, where the path ends in `.sigmf-meta` or `.sigmf-data`, or else raw.
/// `-` is standard output. Existing files stay as they are until finish().
class recording_writer
{
public:
    struct description {
        double sample_rate_hz = 0;
        std::optional<double> frequency_hz;
        std::string text;
    };
    struct annotation {
        std::int64_t first_sample = 0;
        std::int64_t samples = 0;
        std::string label;
        std::string comment;
    };

    /// An empty `format` takes the path's extension, or cf32 for SigMF and `-`.
    /// Throws input_error.
    recording_writer(const std::string& path, const std::string& format, description described);

    [[nodiscard]] sample_format format() const { return format_; }
    [[nodiscard]] std::int64_t clipped_samples() const { return clipped_samples_; }

    void write(std::span<const sample> samples);
    /// In order of their first samples. A raw file has no place for them.
    void annotate(annotation note);
    void finish();

private:
    description described_;
    std::optional<std::string> sigmf_base_;
    sample_format format_;
    output_file data_;
    std::optional<output_file> meta_;
    std::vector<annotation> annotations_;
    std::vector<std::byte> bytes_;
    std::int64_t clipped_samples_ = 0;
};

} // namespace gr::uwbphy
