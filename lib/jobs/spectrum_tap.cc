#include "jobs/spectrum_tap.h"

#include <algorithm>
#include <cmath>

namespace gr::uwbphy {
namespace {

/// Reads a piece, follows its clock, and gives a history the part of it that is in view.
sample_view read_into(sample_source& source, time_base& clock,
                      std::optional<spectrum_history>& history, const spectrum_tap::view& shown)
{
    const sample_view piece = source.read();
    const std::int64_t start = source.position() - static_cast<std::int64_t>(piece.size());
    if (const std::optional<radio_time> time = source.piece_time())
        clock = {start, *time};
    const std::int64_t first = std::max(start, shown.first);
    const std::int64_t end = std::min(source.position(), shown.end);
    if (history && first < end)
        history->push(piece.subview(first - start, end - first),
                      clock.time_of({first, 0}, source.info().sample_rate_hz));
    return piece;
}

} // namespace

void spectrum_tap::keep(std::optional<spectrum_history::reach> kept, const view& shown)
{
    history_.reset();
    kept_view_ = shown;
    if (kept && !reopened_at(shown.first))
        history_.emplace(*kept, info().sample_rate_hz, shown.centre, shown.mirrored);
}

sample_view spectrum_tap::read() { return read_into(*source_, clock_, history_, kept_view_); }

/// A time in a gap gives the first sample after it.
std::int64_t spectrum_tap::position_at(double time_s, const view& shown) const
{
    time_base clock;
    std::int64_t end = shown.end;
    for (const time_base& stated : known_times()) {
        if (stated.time.seconds() > time_s) {
            end = std::min(end, stated.sample_index);
            break;
        }
        clock = stated;
    }
    return std::llround(std::clamp<long double>(
        clock.sample_index + (time_s - clock.time.seconds()) * info().sample_rate_hz, shown.first,
        std::max(end, shown.first)));
}

spectrogram spectrum_tap::part(std::optional<double> start_s, double duration_s,
                               const view& shown) const
{
    if (history_)
        return history_->part(start_s, duration_s);
    const double rate_hz = info().sample_rate_hz;
    view span = shown;
    if (start_s) {
        span.first = position_at(*start_s, shown);
        span.end = position_at(*start_s + duration_s, shown);
    } else if (duration_s * rate_hz < static_cast<double>(shown.end - shown.first)) {
        span.end = shown.first + std::llround(duration_s * rate_hz);
    }
    std::optional<spectrum_history> again{std::in_place, spectrum_history::reach::whole, rate_hz,
                                          shown.centre, shown.mirrored};
    const std::unique_ptr<sample_source> reader = reopened_at(span.first);
    time_base clock;
    while (reader && !reader->ended() && reader->position() < span.end)
        read_into(*reader, clock, again, span);
    return again->part(start_s, duration_s);
}

} // namespace gr::uwbphy
