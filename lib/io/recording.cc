#include <gnuradio/uwbphy/io/recording.h>

#include "core/antenna_array.h"
#include "core/limits.h"
#include "core/small_file.h"
#include "core/text.h"
#include "dsp/conversion.h"
#include "io/sample_layout.h"
#include "io/sigmf.h"

#include <algorithm>

namespace gr::uwbphy {
namespace {

constexpr std::int64_t endless_bytes = std::int64_t{1} << 60;

/// From this sample on, so many bytes that are not samples lie before.
struct recording_segment {
    std::int64_t first_sample;
    std::int64_t skipped_bytes;
    std::optional<radio_time> time = {};
};

void settle_sample_rate(const std::string& path, const recording_hints& hints, recording_info& info)
{
    const std::string name = path == "-" ? "standard input" : quote(path);
    if (hints.sample_rate_hz) {
        info.sample_rate_hz = *hints.sample_rate_hz;
        info.sample_rate_origin = "--sample-rate";
    } else if (info.sample_rate_hz == 0) {
        refuse("{} has no sample rate; give --sample-rate, such as 998.4e6", name);
    }
    if (!(info.sample_rate_hz >= 1 && info.sample_rate_hz <= highest_sample_rate_hz))
        refuse("{} has a sample rate of {:g} from {}, and 1 to {:g} are allowed; give "
               "--sample-rate, such as 998.4e6",
               name, info.sample_rate_hz, info.sample_rate_origin, highest_sample_rate_hz);
}

/// It also sets the date. Captures that lie past the end of the file are left out.
std::vector<recording_segment> segments_of(sample_layout& layout, std::int64_t row_bytes,
                                           std::int64_t end_byte)
{
    const std::vector<radio_time> times =
        sigmf::capture_times(layout.captures, layout.info.sample_rate_hz);
    if (!layout.captures.empty() && layout.captures[0].unix_ns)
        layout.info.start_unix_ns =
            *layout.captures[0].unix_ns - (times.empty() ? 0 : times[0].ns());
    std::vector<recording_segment> segments{{0, layout.first_byte}};
    for (std::size_t n = 0; n < layout.captures.size(); ++n) {
        const recording_writer::capture& capture = layout.captures[n];
        const std::int64_t skipped = segments.back().skipped_bytes + capture.header_bytes;
        if (skipped > end_byte)
            refuse(
                "it is shorter than the headers that its metadata lists; check core:header_bytes");
        if (capture.first_sample > (end_byte - skipped) / row_bytes) {
            layout.warnings.emplace_back("the samples end before their last capture begins");
            break;
        }
        segments.push_back({capture.first_sample, skipped,
                            times.empty() ? std::nullopt : std::optional{times[n]}});
    }
    return segments;
}

} // namespace

recording_hints recording_hints::for_receiver(const settings& options) const
{
    recording_hints own = *this;
    own.antennas = static_cast<int>(antennas_in(options).size());
    return own;
}

struct recording::storage {
    std::unique_ptr<byte_source> bytes;
    std::optional<value_places> places;
    std::int64_t row_bytes;
    std::int64_t end_byte;
    std::shared_ptr<const std::vector<recording_segment>> segments;
    std::vector<std::string> first_warnings; ///< those from before any read
    std::optional<sample_picker> picker = {};
};

recording::recording() = default;

recording::recording(const std::string& path, const recording_hints& hints)
{
    position_ = hints.first_sample;
    sample_layout layout = layout_of(path, hints);
    settle_sample_rate(path, hints, layout.info);
    const std::optional<std::int64_t> size = layout.bytes->size();
    const std::int64_t row_bytes =
        layout.places ? layout.places->row_bytes
                      : static_cast<std::int64_t>(layout.info.format.sample_bytes());
    const std::int64_t end_byte =
        std::min(layout.end_byte.value_or(endless_bytes), size.value_or(endless_bytes));
    std::vector<recording_segment> segments;
    naming_file(path, [&] { segments = segments_of(layout, row_bytes, end_byte); });
    const std::int64_t samples =
        std::max<std::int64_t>(end_byte - segments.back().skipped_bytes, 0) / row_bytes;
    if (position_ < 0 || position_ > samples)
        refuse("--start-sample {} is outside the recording; give 0 to {}", position_, samples);

    info_ = std::move(layout.info);
    info_.samples = size ? std::optional{samples} : std::nullopt;
    warnings_ = std::move(layout.warnings);
    storage_ = std::make_unique<storage>(storage{
        std::move(layout.bytes), layout.places, row_bytes, end_byte,
        std::make_shared<const std::vector<recording_segment>>(std::move(segments)), warnings_});
}

recording::~recording() = default;

std::vector<time_base> recording::known_times() const
{
    std::vector<time_base> times;
    for (const recording_segment& each : *storage_->segments) {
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
    other->warnings_ = storage_->first_warnings;
    other->storage_ = std::make_unique<storage>(
        storage{storage_->bytes->duplicate(), storage_->places, storage_->row_bytes,
                storage_->end_byte, storage_->segments, storage_->first_warnings});
    other->position_ = position;
    return other;
}

sample_view recording::read()
{
    if (ended())
        return {info_.format, {}};
    storage& stored = *storage_;
    const std::vector<recording_segment>& segments = *stored.segments;
    while (segment_ + 1 < segments.size() && segments[segment_ + 1].first_sample <= position_)
        ++segment_;
    const recording_segment& current = segments[segment_];
    const std::int64_t offset = position_ * stored.row_bytes + current.skipped_bytes;
    std::int64_t most = std::max<std::int64_t>(stored.end_byte - offset, 0);
    if (segment_ + 1 < segments.size())
        most = std::min(most, (segments[segment_ + 1].first_sample - position_) * stored.row_bytes);

    piece_time_.reset();
    if (current.time && (!looked_at_ || position_ == current.first_sample))
        piece_time_ = time_base{current.first_sample, *current.time}.time_of({position_, 0},
                                                                             info_.sample_rate_hz);

    if (stored.places && !stored.picker)
        stored.picker.emplace(*stored.places, info_.format);
    sample_view piece =
        stored.picker
            ? stored.picker->read(*stored.bytes, offset, most)
            : sample_view{info_.format, stored.bytes->read(offset, most, stored.row_bytes)};
    piece.owner = stored.picker ? nullptr : stored.bytes->owner();
    position_ += static_cast<std::int64_t>(piece.size());
    ended_ = stored.bytes->ended();
    if (stored.bytes->leftover_bytes() > 0)
        warnings_.push_back(fmt::format("the recording ends in part of a sample; is it really {}?",
                                        info_.format.sigmf_name()));
    if (!looked_at_ && piece.size() > 0) {
        looked_at_ = true;
        if (std::optional<std::string> warning =
                format_warning({dsp::of_one_channel(piece.format), piece.bytes}))
            warnings_.push_back(std::move(*warning));
    }
    return piece;
}

} // namespace gr::uwbphy
