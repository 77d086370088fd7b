// Random samples never get past a preamble search. So the input chooses a mode and a payload, and
// then how to damage the frame that the transmitter makes of them. An empty one leaves it whole.
#include "core/random.h"
#include "core/text.h"
#include "dsp/conversion.h"
#include "dsp/noise.h"
#include "targets.h"
#include <gnuradio/uwbphy/engine/air_monitor.h>
#include <gnuradio/uwbphy/engine/frame_receiver.h>
#include <gnuradio/uwbphy/engine/frame_transmitter.h>
#include <gnuradio/uwbphy/rx/sender_table.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace gr::uwbphy::fuzz {
namespace {

/// Options with commas between, each with the values to choose from. `-` leaves one out.
constexpr std::string_view sts_menu = "sp 0 0 1 2 3, sts-length 16 32 1, sts-segments 1 2, "
                                      "sts-gap 0 3, sts-advance - true, fcs 16 32 none";
constexpr std::string_view bpm_menu =
    "phy bpm, psr 32 16 64, code 9 3 12 25, sfd 2 0 4 dw8 long, "
    "rate 6.81 27.24 0.85, phr standard extended, fast-phr - true";
constexpr std::string_view energy_menu = "phy bpm, detector energy, psr 64 32, code 3 9, sfd 0, "
                                         "rate 0.85 6.81, phr standard extended";
constexpr std::string_view hprf_menu = "phy hprf, psr 32 16 64, code 25 32, sfd 2 1 4, "
                                       "rate 7.8 31.2 62.4 124.8 6.81 27.24 1.95, "
                                       "phr standard dynamic, fec - - ldpc";
constexpr std::string_view ook_menu = "phy ook, psr 8 16, rate 0.437 0.218, preamble-id 1 33, "
                                      "phr standard extended, detector - energy";
constexpr std::string_view mms_menu = "phy mms, msr 32 16, rsf 1 0 2, rif 0 1, shr - true, "
                                      "mmrs - stand-in, gap 25 0 64, sts-length 32, psr 32";
constexpr std::string_view oqpsk_menu = "phy oqpsk, fcs 16 32 none, nb-channel 3 249";
constexpr std::string_view dsuwb_menu =
    "phy dsuwb, training short medium, piconet 1 6, spread 6 1 2 3 12 24, bok 2 4, gray - true, "
    "fec k6-1/2 none k6-3/4 k4-1/2 k4-3/4, burst - true, fingers - 3, equaliser - none";
constexpr std::string_view mbok_menu =
    "phy mbok, training short medium, piconet 1 4, bok 2 4 8 16, qpsk - true, fingers - 3, "
    "fec k6-1/2 none k6-2/3 rs rs+k6-3/4, iterations - 0";
constexpr std::string_view receiver_menu = "cir - true, max-ppm - 1 200, swap-iq - - - true";

settings with_chosen(settings options, std::string_view menu, chooser& choose)
{
    for (const std::string_view item : split(menu, ",")) {
        const std::vector<std::string_view> words = split(item, " ");
        if (const std::string_view value = words[1 + choose.below(words.size() - 1)]; value != "-")
            options = options.with(words[0], value);
    }
    return options;
}

void damage(std::vector<sample>& samples, chooser& choose)
{
    enum kinds { scale, fill, cut_off, cut_out, repeat, add_copy, add_noise, turn, clip, count };
    const std::size_t kind = choose.below(count);
    const std::size_t first = samples.size() * choose.below(1U << 16U) >> 16U;
    const std::size_t size = std::min(std::size_t{1} << choose.below(22), samples.size() - first);
    const std::span part = std::span{samples}.subspan(first, size);
    const auto at = samples.begin() + static_cast<std::ptrdiff_t>(first);
    const float amount = choose.among({-1.0F, 0.0F, 0.1F, 0.5F, 3.0F, 1e-7F, 1e6F, 9e11F, 1e-38F,
                                       3e38F, std::numeric_limits<float>::infinity(),
                                       std::numeric_limits<float>::quiet_NaN()});
    const std::size_t other = samples.size() * choose.below(1U << 16U) >> 16U;
    const std::vector<sample> copy(
        samples.begin() + static_cast<std::ptrdiff_t>(other),
        samples.begin() + static_cast<std::ptrdiff_t>(std::min(other + size, samples.size())));
    if (kind == cut_off) {
        samples.resize(first);
    } else if (kind == cut_out) {
        samples.erase(at, at + std::ssize(part));
    } else if (kind == repeat) {
        samples.insert(at, copy.begin(), copy.end());
    } else if (kind == add_noise) {
        random_source random{other};
        dsp::add_noise(random, part, std::isfinite(amount) ? std::abs(amount) : 1);
    } else {
        const float turn_per_sample = 1e-8F * static_cast<float>(other);
        for (std::size_t n = 0; n < part.size(); ++n) {
            sample& value = part[n];
            if (kind == scale)
                value *= amount;
            else if (kind == fill)
                value = amount;
            else if (kind == add_copy && n < copy.size())
                value += amount * copy[n];
            else if (kind == turn)
                value *= std::polar(1.0F, turn_per_sample * static_cast<float>(n));
            else if (kind == clip)
                value = {std::copysign(amount, value.real()), std::copysign(amount, value.imag())};
        }
    }
}

struct damaged_air {
    settings options;
    double rate_hz = 0;
    sample_format format = {};
    std::size_t piece_samples = 0;
    std::vector<std::byte> stored = {};

    template <typename Listener>
    auto heard_by(Listener& listener) const
    {
        const sample_view all{format, stored};
        decltype(listener.finish()) heard;
        const auto keep = [&](const auto& more) {
            heard.insert(heard.end(), more.begin(), more.end());
        };
        for (std::size_t first = 0; first < all.size(); first += piece_samples)
            keep(listener.push(all.subview(first, std::min(piece_samples, all.size() - first))));
        keep(listener.finish());
        return heard;
    }
};

damaged_air chosen_air(std::initializer_list<std::string_view> menus, chooser& choose)
{
    constexpr std::int64_t most_samples = 1'300'000;
    constexpr int most_damages = 6;
    damaged_air air;
    for (const std::string_view menu : menus)
        air.options = with_chosen(air.options, menu, choose);
    air.rate_hz = usual_sample_rate_hz(air.options) * choose.among({1.0, 1.0, 0.5, 0.74, 1.252});
    air.format = sample_format::parse(choose.among({"cf32", "cf32", "ci16", "ci8", "cu8"}));
    air.piece_samples = choose.among({1U << 22U, 4096U, 777U});

    const double clock = 1 + 1e-6 * choose.among({0, 40, -40, 190});
    frame_transmitter transmitter{air.options, air.rate_hz * clock};
    octets payload(13 + choose.below(100), 1); // OOK cannot tell zeros from silence
    const input start = choose.bytes(12);
    std::copy(start.begin(), start.end(), payload.begin());
    transmitter.send(payload, choose.among({3000.3, 0.0}));
    std::vector<sample> samples(std::min(transmitter.pending_samples(), most_samples));
    transmitter.read(samples);
    random_source random{1};
    dsp::add_noise(random, samples, choose.among({1e-3, 0.0, 0.1, 1.0}));
    for (int n = 0;
         n < most_damages && !choose.rest().empty() && std::ssize(samples) <= most_samples; ++n)
        damage(samples, choose);
    dsp::from_floats(samples, air.format, air.stored);
    return air;
}

bool any_is_good(const std::vector<frame_report>& frames)
{
    for (const frame_report& frame : frames) {
        const std::string text = frame.to_json();
        for (const char* wild : {": nan", ": -nan", ": inf", ": -inf"})
            require(text.find(wild) == std::string::npos, "a report is JSON");
        require(!frame.fields.empty(), "a frame has fields");
    }
    return std::any_of(frames.begin(), frames.end(),
                       [](const frame_report& frame) { return frame.fcs_ok != false; });
}

bool receive(std::initializer_list<std::string_view> menus, input data)
{
    chooser choose{data};
    const settings own = with_chosen({}, receiver_menu, choose);
    const bool guesses_layout = choose.below(4) == 3;
    damaged_air air = chosen_air(menus, choose);
    for (const auto& [name, value] : own.given())
        air.options = air.options.with(name, value);
    frame_receiver receiver{guesses_layout ? air.options.with("sp", "auto") : air.options,
                            air.rate_hz};
    const bool is_good = any_is_good(air.heard_by(receiver));
    static_cast<void>(receiver.advice());
    return is_good;
}

bool scan(input data)
{
    chooser choose{data};
    const std::string_view menu =
        choose.among({bpm_menu, hprf_menu, ook_menu, mms_menu, oqpsk_menu, dsuwb_menu, mbok_menu});
    const damaged_air air =
        chosen_air({menu == bpm_menu || menu == hprf_menu ? sts_menu : "", menu}, choose);
    frame_receiver receiver{settings{}.with("blind", "true"), air.rate_hz};
    std::vector<frame_report> frames = air.heard_by(receiver);
    sender_table table;
    for (frame_report& frame : frames)
        table.add(frame, false);
    for (const sender& each : table.senders())
        static_cast<void>(each.flags());
    return any_is_good(frames);
}

bool assess_channel(input data)
{
    chooser choose{data};
    const auto kind = choose.among({air_monitor::kind::clear_channel, air_monitor::kind::piconets});
    const damaged_air air = chosen_air({choose.among({dsuwb_menu, mbok_menu})}, choose);
    air_monitor monitor{kind, air.options, air.rate_hz};
    return !air.heard_by(monitor).empty();
}

} // namespace

std::vector<target> receiver_targets()
{
    return {{"rx_bpm",
             [](input data) {
                 return receive({bpm_menu, sts_menu}, data);
             }},
            {"rx_energy", [](input data) { return receive({energy_menu}, data); }},
            {"rx_hprf",
             [](input data) {
                 return receive({hprf_menu, sts_menu}, data);
             }},
            {"rx_ook", [](input data) { return receive({ook_menu}, data); }},
            {"rx_mms", [](input data) { return receive({mms_menu}, data); }},
            {"rx_oqpsk", [](input data) { return receive({oqpsk_menu}, data); }},
            {"rx_dsuwb", [](input data) { return receive({dsuwb_menu}, data); }},
            {"rx_mbok", [](input data) { return receive({mbok_menu}, data); }},
            {"scan", scan},
            {"cca", assess_channel}};
}

} // namespace gr::uwbphy::fuzz
