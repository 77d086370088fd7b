#include "radio/duplex_link.h"

#include "core/text.h"
#include "phy/descriptor.h"

#include <algorithm>
#include <utility>

namespace gr::uwbphy::radio {
namespace {

/// A whole number of nanoseconds at the usual rates above 1 GS/s.
constexpr std::size_t piece_samples = 8000;
constexpr double uwb_step_s = 8e-6;
constexpr double narrowband_step_s = 64e-6;

/// The two directions' ports have different names, and the user's is the receiving one.
radio_request without_antenna(radio_request request)
{
    request.antenna.clear();
    return request;
}

double rmarker_delay_s_of(const frame_plan& plan)
{
    return static_cast<double>(plan.rmarker_chips.front()) / plan.chip_rate_hz;
}

} // namespace

duplex_link::duplex_link(const radio_request& request, settings options, double lead_s)
    : options_(std::move(options)),
      lead_s_(lead_s),
      sender_(without_antenna(request), options_),
      listener_(open_radio(request, options_, direction::receive)),
      format_(guarded([&] { return listener_.device->open_receive_stream(); })),
      receiver_(options_, setup().sample_rate_hz),
      transmitter_(options_, sender_.setup().sample_rate_hz),
      rmarker_delay_s_(
          rmarker_delay_s_of(transmitter_.plan(octets(transmitter_.least_payload_octets()))))
{
    if (!setup().has_time)
        throw input_error("the radio has no clock, so it cannot time an exchange; use another");
    receiver_.deliver_at_once();
    const double step_s =
        phy::descriptor_of(options_).is_narrowband ? narrowband_step_s : uwb_step_s;
    step_bytes_.resize(format_.sample_bytes() * std::llround(setup().sample_rate_hz * step_s));
    guarded([&] { listener_.device->start_receiving(std::nullopt); });
}

std::optional<radio_time> duplex_link::now() const
{
    const std::optional<time_base>& clock = receiver_.clock();
    return clock ? std::optional{clock->time_of({receiver_.position(), 0}, setup().sample_rate_hz)}
                 : std::nullopt;
}

void duplex_link::send(const coding::sts_seed& sts, radio_time rmarker)
{
    waiting_.push_back({{}, rmarker, {{"sts-key", to_hex(sts.key)}, {"sts-iv", to_hex(sts.iv)}}});
}

void duplex_link::expect(radio_time rmarker, double ppm, const coding::sts_seed& sts)
{
    receiver_.withdraw_announced_sts();
    receiver_.announce_sts(to_hex(sts.key), to_hex(sts.iv));
    receiver_.hint(rmarker + (options_->rx_delay_s() - rmarker_delay_s_ / (1 + ppm * 1e-6)), ppm);
}

void duplex_link::set_nb_channel(int channel)
{
    if (channel == options_->nb_channel())
        return;
    options_ = options_.with({.nb_channel = channel});
    receiver_.set_options(options_);
    sender_.retune(receiver_.carrier_hz());
    guarded([&] { listener_.device->frequency_hz(receiver_.carrier_hz()); });
}

/// The silence between an MMS packet's fragments is left out, so each is a burst of its own.
void duplex_link::write_piece()
{
    piece_.resize(piece_samples);
    std::span<const sample> rest = std::span{piece_}.first(transmitter_.read(piece_));
    const bool is_silent =
        !transmitter_.carries_data() &&
        std::all_of(rest.begin(), rest.end(), [](sample value) { return value == sample{}; });
    const radio_time start =
        std::exchange(next_piece_, next_piece_ + static_cast<long double>(rest.size()) /
                                                     sender_.setup().sample_rate_hz);
    if (is_silent && !is_in_burst_)
        return;
    if (!is_in_burst_)
        sender_.begin(start);
    is_in_burst_ = !is_silent && transmitter_.pending_samples() > 0;
    while (!rest.empty())
        rest = rest.subspan(sender_.write(rest, !is_in_burst_));
}

void duplex_link::write_what_is_due(radio_time until)
{
    for (;;) {
        if (transmitter_.pending_samples() == 0) {
            if (waiting_.empty() || waiting_.front().rmarker - until > rmarker_delay_s_)
                return;
            const frame_plan plan =
                transmitter_.plan(waiting_.front().payload, waiting_.front().own, sts_frames_);
            sts_frames_ += plan.is_numbered ? 1 : 0;
            transmitter_.send(plan);
            next_piece_ = transmitter_.time_rmarker(waiting_.front().rmarker);
            waiting_.pop_front();
        }
        if (next_piece_ - until > 0)
            return;
        write_piece();
    }
}

std::vector<frame_report> duplex_link::step()
{
    constexpr double early_s = 1e-3;
    if (const std::optional<radio_time> time = now())
        write_what_is_due(*time + (lead_s_ + early_s));
    sender_.poll();

    const driver::reception got = guarded(
        [&] { return listener_.device->receive(std::span{step_bytes_}.subspan(filled_bytes_)); });
    if (got.samples == 0) {
        guarded([&] { watchdog_.starve(listener_, std::nullopt); });
        return {};
    }
    watchdog_.feed();
    const double rate_hz = setup().sample_rate_hz;
    const std::size_t unit = format_.sample_bytes();
    std::vector<frame_report> frames;
    // After a gap, what was waiting gets the new times; no frame survives there anyway.
    if (got.time)
        frames = receiver_.set_time(got.time->unrounded(rate_hz) +
                                    -static_cast<long double>(filled_bytes_) /
                                        (rate_hz * static_cast<double>(unit)));
    filled_bytes_ += got.samples * unit;
    if (filled_bytes_ < step_bytes_.size())
        return frames;
    filled_bytes_ = 0;
    for (frame_report& frame : receiver_.push({format_, step_bytes_})) {
        sts_frames_ = std::max(sts_frames_, frame.sts.frame.value_or(-1) + 1);
        frames.push_back(std::move(frame));
    }
    return frames;
}

void duplex_link::drain()
{
    while (!sender_.drain()) {
    }
}

} // namespace gr::uwbphy::radio
