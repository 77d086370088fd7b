#include <gnuradio/uwbphy/io/recording.h>

#include "core/text.h"
#include "io/byte_source.h"
#include "io/sigmf.h"
#include "kernels/kernels.h"
#include <gnuradio/uwbphy/core/error.h>

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <filesystem>
#include <limits>

namespace gr::uwbphy {
namespace {

bool file_exists(const std::string& path)
{
    std::error_code ignored;
    return std::filesystem::exists(path, ignored);
}

/// The stem of the SigMF recording that `path` names, if it names one.
std::optional<std::string> sigmf_base_for(const std::string& path, const recording_hints& hints)
{
    const std::optional<std::string> base = sigmf::base_of(path);
    const bool has_metadata = file_exists(base.value_or(path) + std::string{sigmf::meta_suffix});
    if (!base)
        return has_metadata && !file_exists(path) ? std::optional{path} : std::nullopt;
    const bool is_bare_data =
        path.ends_with(sigmf::data_suffix) && !has_metadata && !hints.format.empty();
    return is_bare_data ? std::nullopt : base;
}

} // namespace

recording::recording(const std::string& path, const recording_hints& hints)
    : position_(hints.first_sample)
{
    if (const auto base = sigmf_base_for(path, hints))
        open_sigmf(*base, hints);
    else
        open_raw(path, hints);
    apply(hints, path);
}

recording::~recording() = default;

void recording::open_sigmf(const std::string& base, const recording_hints& hints)
{
    const sigmf::metadata meta = sigmf::read_metadata(base);
    bytes_ = std::make_unique<byte_source>(meta.data_path);
    info_ = {meta.format,       meta.sample_rate_hz.value_or(0),
             "the metadata",    "the metadata",
             meta.frequency_hz, std::nullopt,
             std::nullopt,      {meta.data_path, base + std::string{sigmf::meta_suffix}}};
    warnings_ = meta.warnings;
    trailing_bytes_ = meta.trailing_bytes;
    const std::vector<radio_time> times =
        sigmf::capture_times(meta.captures, hints.sample_rate_hz.value_or(info_.sample_rate_hz));
    if (!meta.captures.empty() && meta.captures[0].unix_ns)
        info_.start_unix_ns = *meta.captures[0].unix_ns - (times.empty() ? 0 : times[0].ns());
    for (std::size_t n = 0; n < meta.captures.size(); ++n) {
        const std::int64_t skipped = segments_.back().skipped_bytes + meta.captures[n].header_bytes;
        if (skipped + trailing_bytes_ > bytes_->size().value_or(std::int64_t{1} << 60))
            throw input_error(fmt::format("{} is shorter than the headers that its metadata "
                                          "lists; check core:header_bytes",
                                          quote(meta.data_path)));
        segments_.push_back({meta.captures[n].first_sample, skipped,
                             times.empty() ? std::nullopt : std::optional{times[n]}});
    }
}

void recording::open_raw(const std::string& path, const recording_hints& hints)
{
    bytes_ = std::make_unique<byte_source>(path);
    info_.paths = {path};
    if (const auto named = sample_format::of_path(path)) {
        info_.format = *named;
        info_.format_origin = "the file's name";
    } else if (path == "-") {
        info_.format_origin = "the default for standard input";
    } else if (hints.format.empty()) {
        throw input_error(fmt::format(
            "nothing says how the samples in {} are stored; give --format, such as cf32 or ci16",
            quote(path)));
    }
}

void recording::apply(const recording_hints& hints, const std::string& path)
{
    if (!hints.format.empty()) {
        info_.format = sample_format::parse(hints.format);
        info_.format_origin = "--format";
    }
    if (hints.sample_rate_hz) {
        info_.sample_rate_hz = *hints.sample_rate_hz;
        info_.sample_rate_origin = "--sample-rate";
    } else if (info_.sample_rate_hz == 0) {
        throw input_error(fmt::format("{} has no sample rate; give --sample-rate, such as 998.4e6",
                                      path == "-" ? "standard input" : quote(path)));
    }
    if (const auto size = bytes_->size())
        info_.samples =
            std::max<std::int64_t>(*size - segments_.back().skipped_bytes - trailing_bytes_, 0) /
            static_cast<std::int64_t>(info_.format.sample_bytes());
    const std::int64_t last_start = info_.samples.value_or(std::int64_t{1} << 56);
    if (position_ < 0 || position_ > last_start)
        throw input_error(fmt::format("--start-sample {} is outside the recording; give 0 to {}",
                                      position_, last_start));
}

std::vector<time_base> recording::known_times() const
{
    std::vector<time_base> times;
    for (const segment& each : segments_) {
        if (!times.empty() && times.back().sample_index == each.first_sample)
            times.pop_back();
        if (each.time)
            times.push_back({each.first_sample, *each.time});
    }
    return times;
}

std::unique_ptr<sample_source> recording::reopened_at(std::int64_t position) const
{
    if (!info_.samples)
        return nullptr;
    std::unique_ptr<recording> other{new recording};
    other->info_ = info_;
    other->bytes_ = std::make_unique<byte_source>(info_.paths.front());
    other->segments_ = segments_;
    other->trailing_bytes_ = trailing_bytes_;
    other->position_ = position;
    return other;
}

bool recording::ended() const { return bytes_->ended(); }

sample_view recording::read()
{
    if (ended())
        return {info_.format, {}};
    while (segment_ + 1 < segments_.size() && segments_[segment_ + 1].first_sample <= position_)
        ++segment_;
    const auto unit = static_cast<std::int64_t>(info_.format.sample_bytes());
    const std::int64_t offset = position_ * unit + segments_[segment_].skipped_bytes;
    std::int64_t most = std::numeric_limits<std::int64_t>::max();
    if (const auto size = bytes_->size())
        most = std::max<std::int64_t>(*size - trailing_bytes_ - offset, 0);
    if (segment_ + 1 < segments_.size())
        most = std::min(most, (segments_[segment_ + 1].first_sample - position_) * unit);

    const segment& current = segments_[segment_];
    piece_time_.reset();
    if (current.time && (!looked_at_ || position_ == current.first_sample))
        piece_time_ = time_base{current.first_sample, *current.time}.time_of({position_, 0},
                                                                             info_.sample_rate_hz);

    const sample_view piece{info_.format, bytes_->read(offset, most, unit)};
    position_ += static_cast<std::int64_t>(piece.size());
    if (bytes_->leftover_bytes() > 0)
        warnings_.push_back(fmt::format("the recording ends in part of a sample; is it really {}?",
                                        info_.format.sigmf_name()));
    if (!looked_at_ && piece.size() > 0)
        check_looks(piece);
    return piece;
}

/// Integers that are read as floats have wild exponents.
void recording::check_looks(sample_view piece)
{
    looked_at_ = true;
    if (piece.format != sample_format{})
        return;
    std::vector<float> values(2 * std::min<std::size_t>(piece.size(), 4096));
    std::memcpy(values.data(), piece.bytes.data(), values.size() * sizeof(float));
    const auto wild = std::count_if(values.begin(), values.end(), [](float value) {
        return !(std::abs(value) < kernels::largest_sample_value) ||
               (value != 0 && std::abs(value) < 1e-30F);
    });
    if (4 * wild > std::ssize(values))
        warnings_.emplace_back("the samples do not look like cf32; try --format ci16 or ci8");
}

} // namespace gr::uwbphy
