// Typed text, small files, and what comes over the air or from other processes.
#include "core/chip_list.h"
#include "core/text.h"
#include "dsp/waveform.h"
#include "mac/ccc_frames.h"
#include "mac/fira_frames.h"
#include "mac/mac_header.h"
#include "mac/message_fields.h"
#include "mac/piconet_frame.h"
#include "radio/simulated/device_options.h"
#include "ranging/hopping.h"
#include "ranging/party.h"
#include "ranging/rounds/fira_plan.h"
#include "targets.h"
#include <gnuradio/uwbphy/core/options.h>
#include <gnuradio/uwbphy/core/profiles.h>
#include <gnuradio/uwbphy/engine/frame_receiver.h>
#include <gnuradio/uwbphy/engine/frame_transmitter.h>
#include <gnuradio/uwbphy/engine/simulated_channel.h>
#include <gnuradio/uwbphy/jobs/remote_workers.h>
#include <gnuradio/uwbphy/mac/elements.h>
#include <gnuradio/uwbphy/ranging/exchange_listener.h>
#include <gnuradio/uwbphy/ranging/locator.h>
#include <gnuradio/uwbphy/ranging/round_builder.h>
#include <gnuradio/uwbphy/ranging/round_follower.h>
#include <gnuradio/uwbphy/ranging/timestamp_log.h>

#include <SoapySDR/Logger.hpp>

#include <algorithm>
#include <cmath>
#include <deque>

namespace gr::uwbphy::fuzz {
namespace {

/// Lines of `name=value`.
option_values named_values(input data)
{
    option_values values;
    for (const std::string_view line : lines_of(as_text(data))) {
        const std::size_t equals = std::min(line.find('='), line.size() - 1);
        values[std::string{line.substr(0, equals)}] = line.substr(equals + 1);
    }
    return values;
}

/// So that a value never names a file outside the working folder.
std::string without_folders(std::string text)
{
    std::replace(text.begin(), text.end(), '/', ':');
    return text;
}

frame_report report_of(const round_builder::frame& sent)
{
    frame_report frame;
    frame.psdu = sent.payload;
    frame.sample_rate_hz = 1;
    frame.has_time = true;
    frame.rmarker = sample_time{} + static_cast<double>(sent.time_s);
    return frame;
}

bool parse_numbers(input data)
{
    const std::string_view text = as_text(data);
    require(std::isfinite(parse_number(text).value_or(0)), "a number is finite");
    require(std::isfinite(parse_quantity(text, "Hz").value_or(0)), "a quantity is finite");
    static_cast<void>(parse_complex(text));
    static_cast<void>(sample_format::find(text));
    require(quote(text).find('\n') == std::string::npos, "a quote is one line");
    if (const auto parsed = parse_hex(text))
        require(parse_hex(to_hex(*parsed)) == parsed, "hex reads back");
    if (text.ends_with('s') && !text.ends_with("/s"))
        return radio_time::parse(text).ns() >= 0;
    if (text.ends_with(' '))
        return radio_time::parse(text).fraction_s < 1;
    return parse_sample_rate_hz(text) > 0;
}

settings settings_in(input data)
{
    option_values values = named_values(data);
    for (auto& [name, value] : values)
        if (find_option(name).type == option_type::text)
            value = without_folders(value);
    return settings{values};
}

/// It goes on to those that take the lists in text options apart.
bool parse_options(input data)
{
    const settings options = settings_in(data);
    require(settings{options.given()}.given() == options.given(), "options read back");
    static_cast<void>(ranging::channel_hopping{options}.channel_of(1));
    const double rate_hz = usual_sample_rate_hz(options);
    frame_transmitter{options, rate_hz}.check_payload_size(20);
    return frame_receiver{options, rate_hz, sample_format{}}.channels() > 0;
}

/// Interferers, other senders, antennas and a radio's faults.
bool parse_channel_options(input data)
{
    const settings options = settings_in(data);
    simulated_channel air{options, usual_sample_rate_hz(options)};
    std::vector<sample> out;
    air.push(std::vector<sample>(64, 0.1F), out);
    air.finish(out);
    require(std::ranges::all_of(out, [](sample value) { return std::isfinite(std::abs(value)); }),
            "the channel's output is finite");
    return true;
}

/// The keys, addresses and times of those who range, and of one who follows them.
bool parse_session_options(input data)
{
    const settings options = settings_in(data);
    round_follower follower{{options}};
    using enum round_builder::protocol;
    if (!options->ccc_ursk && (!options->fira_session || options->messages.given))
        return ranging::exchange_plan{options, true, 1e-3}.shortest_reply_s > 0;
    const round_builder builder{options->ccc_ursk ? ccc : fira, options, {1}};
    std::vector<frame_report> frames;
    for (const std::int64_t block : {std::int64_t{0}, builder.stride_blocks()})
        for (const round_builder::frame& sent : builder.round(block))
            frames.push_back(report_of(sent));
    static_cast<void>(follower.hear(std::move(frames)));
    static_cast<void>(follower.finish());
    return !follower.sessions().empty();
}

bool parse_profile(input data)
{
    const std::string path = scratch_file("profile.json", as_text(data));
    const profile loaded = load_profile(path);
    static_cast<void>(settings{loaded.options});
    const std::string edited = edited_profile(path, {{"tx-delay", "1e-9"}, {"code", ""}});
    try {
        require(load_profile(scratch_file("profile.json", edited)).options.contains("tx-delay"),
                "an edited profile has the new value");
    } catch (const input_error&) {
        require(false, "an edited profile reads back");
    }
    return !loaded.to_json().empty();
}

bool parse_pulse(input data)
{
    chooser choose{data};
    const std::string name = choose.among({"pulse.txt", "pulse.ci16", ""});
    const std::string text{as_text(choose.rest())};
    const std::string pulse = name.empty() ? without_folders(text) : scratch_file(name, text);
    for (const sample value : dsp::load_waveform(pulse))
        require(std::isfinite(std::abs(value)), "a pulse is finite");
    return frame_transmitter{settings{}.with("pulse", pulse), 998.4e6}.carries_data();
}

bool parse_chip_list(input data)
{
    const std::vector<std::int8_t> chips = parse_chips(as_text(data));
    require(std::all_of(chips.begin(), chips.end(), [](int chip) { return std::abs(chip) <= 1; }),
            "chips are ternary");
    const std::string path = scratch_file("chips.txt", as_text(data));
    const settings options{chips.size() % 24 == 0
                               ? option_values{{"phy", "mbok"}, {"codewords", path}}
                               : option_values{{"phy", "mms"}, {"mmrs", path}}};
    return frame_transmitter{options, usual_sample_rate_hz(options)}.carrier_hz() > 0;
}

bool parse_sts_keys(input data)
{
    const settings options{{{"sp", "1"}, {"sts-keys", scratch_file("keys.txt", as_text(data))}}};
    return frame_transmitter{options, 998.4e6}.carries_data();
}

bool parse_mac_headers(input data)
{
    if (data.size() >= mac::piconet_header_octets) {
        static_cast<void>(mac::piconet_header::parse(data).fields().entries());
        require(mac::check_piconet_fcs(mac::with_piconet_fcs(data)) != false, "an FCS fits");
    }
    for (const octets& psdu : mac::split_burst(data).psdus)
        require(psdu.size() >= mac::piconet_header_octets, "an inner frame has a header");
    return mac::read_header(data).has_value();
}

bool parse_dsuwb_elements(input data)
{
    chooser choose{data};
    if (choose.below(2) == 1) {
        const mac_element command = mac_element::parse_command(choose.rest());
        require(mac_element::parse_command(command.build()) == command, "a command reads back");
        return true;
    }
    const std::vector<mac_element> elements = mac_element::parse_elements(choose.rest());
    for (const mac_element& element : elements)
        require(mac_element::parse_elements(element.build()) == std::vector{element},
                "an element reads back");
    return !elements.empty();
}

/// Frames, each after its length and the time since the last.
bool hear_ranging_messages(input data)
{
    exchange_listener listener;
    frame_report frame;
    frame.fcs_ok = true;
    frame.sample_rate_hz = 998.4e6;
    bool has_message = false;
    for (chooser choose{data}; !choose.rest().empty();) {
        const std::size_t size = choose.below(256);
        frame.rmarker = frame.rmarker + static_cast<double>(choose.below(1U << 24U));
        const input psdu = choose.bytes(size);
        frame.psdu.assign(psdu.begin(), psdu.end());
        if (const auto message = ranging_message::parse(psdu)) {
            has_message = true;
            static_cast<void>(message->build());
        }
        if (const auto range = listener.hear(frame))
            require(std::isfinite(range->distance_m.value_or(0)), "a distance is finite");
    }
    return has_message;
}

bool parse_timestamp_log(input data)
{
    const std::vector<range_report> ranges =
        read_timestamp_log(scratch_file("log.csv", as_text(data)));
    for (const range_report& range : ranges) {
        require(std::isfinite(range.distance_m.value_or(0)), "a distance is finite");
        static_cast<void>(range.entries());
    }
    return !ranges.empty();
}

bool parse_round_messages(input data)
{
    const mac::fira_message message = mac::parse_fira_payload(data, data.size() % 2 == 0);
    static_cast<void>(mac::fields_json(message));
    if (const auto pre_poll = mac::ccc_pre_poll::parse(data))
        static_cast<void>(mac::fields_json(*pre_poll));
    if (const auto final_data = mac::ccc_final_data::parse(data))
        static_cast<void>(mac::fields_json(*final_data));
    if (const auto frame = mac::fira_frame::of(data))
        static_cast<void>(frame->identify());
    return message.index() > 0 || mac::ccc_header::of(data);
}

octets damaged(octets message, chooser& choose)
{
    for (std::size_t left = choose.below(4); left > 0 && !message.empty(); --left) {
        const std::size_t place = choose.below(message.size());
        message[place] = choose.below(256);
    }
    return message;
}

/// These change a frame's message and give it a right MIC again, as a faulty device would.
octets resealed(const round_builder::frame& sent, const ranging::fira_plan& plan, chooser& choose)
{
    const mac::fira_control::entry turn =
        sent.slot == 0 ? mac::fira_control::entry{true, 0, plan.controller(), {}}
                       : plan.control().entries.at(sent.slot - 1);
    const mac::fira_keys& keys = plan.keys_of(turn);
    const std::uint32_t round = plan.offset_of(sent.block);
    const mac::fira_frame::origin from{turn.address,
                                       keys.crypto_index(round + sent.slot, sent.slot)};
    const mac::fira_frame frame = mac::fira_frame::of(sent.payload).value();
    const octets message = frame.open(keys.payload_key(plan.rotated_at(round)), from).value();
    return mac::fira_frame::build(keys, plan.rotated_at(round), round + sent.slot, from,
                                  frame.destination(), damaged(message, choose));
}

octets resealed(const round_builder::frame& sent, const mac::ccc_keys& keys, chooser& choose)
{
    const coding::aes_block key =
        sent.slot == 0
            ? keys.pre_poll_key()
            : keys.data_key(sent.block * keys.config().rounds() * keys.config().round_slots);
    const mac::ccc_header header = mac::ccc_header::of(sent.payload).value();
    return header.seal(key, keys.source(),
                       damaged(header.open(key, keys.source(), sent.payload).value(), choose));
}

/// The bytes pick frames of true rounds, and their times, and may damage them. No session is
/// static, since the search for the sender of a damaged static frame takes seconds in this build.
bool follow_rounds(input data)
{
    constexpr int most_frames = 24;
    chooser choose{data};
    const settings keys{choose.among<option_values>(
        {{{"fira-key", std::string(32, '1')}, {"fira-session", "1"}},
         {{"ccc-ursk", std::string(64, '1')}, {"ccc-config", "0100000012345678075bcd150201060600"}},
         {{"fira-key", std::string(64, '1')},
          {"fira-session", "1"},
          {"responders", "0002,0003"}}})};
    const bool is_ccc = keys->ccc_ursk.has_value();
    const round_builder builder{
        is_ccc ? round_builder::protocol::ccc : round_builder::protocol::fira, keys, {1}};
    round_follower follower{{choose.below(4) > 0 ? keys : settings{}}};
    std::vector<frame_report> frames;
    while (!choose.rest().empty() && std::ssize(frames) < most_frames) {
        const std::vector round = builder.round(static_cast<std::int64_t>(choose.below(256)));
        const round_builder::frame& sent = round[choose.below(round.size())];
        frame_report& frame = frames.emplace_back(report_of(sent));
        frame.has_time = choose.below(16) > 0;
        const std::size_t damage = choose.below(8);
        if (damage == 0 && !frame.psdu.empty())
            frame.psdu[choose.below(frame.psdu.size())] ^= 1U;
        else if (damage == 1 && !frame.psdu.empty())
            frame.psdu = is_ccc ? resealed(sent, mac::ccc_keys{keys}, choose)
                                : resealed(sent, ranging::fira_plan{keys}, choose);
    }
    const std::size_t count = frames.size();
    const std::size_t given = follower.hear(std::move(frames)).frames.size();
    require(given + follower.finish().frames.size() == count, "every frame comes out");
    return !follower.sessions().empty();
}

bool parse_frame_table(input data)
{
    return !read_frame_table(scratch_file("frames.csv", as_text(data))).empty();
}

bool parse_places(input data)
{
    const std::string text{as_text(data)};
    for (const named_place& each :
         read_places(text.starts_with('0') ? without_folders(text) : scratch_file("a.csv", text)))
        require(std::isfinite(each.place_m[0] + each.place_m[1] + each.place_m[2]),
                "a place is finite");
    return true;
}

bool parse_location_log(input data)
{
    chooser choose{data};
    const location_plan plan{read_places("0,0,0;8,0,1;8,6,0;0,6,2;4,3,3"),
                             choose.below(2) == 1 ? std::optional{0.5} : std::nullopt};
    const located found = locate_from_log(scratch_file("log.csv", as_text(choose.rest())), plan);
    for (const position_fix& fix : found.fixes) {
        require(fix.place_m ? std::isfinite(fix.place_m->at(0)) : !fix.failure.empty(),
                "a fix has a place or a cause");
        static_cast<void>(fix.entries());
    }
    return !found.fixes.empty();
}

/// The bytes damage a packed report, or are packed checkpoints themselves.
bool unpack_reports(input data)
{
    chooser choose{data};
    frame_report frame;
    frame.psdu = {1, 2, 3};
    frame.sample_rate_hz = 1e9;
    frame.mode = {.phy = phy_kind::bpm, .code = 9};
    frame.fields = {{"SYNC", {}, {}}};
    frame.response.emplace().taps.resize(3);
    octets packed = pack_report(frame);
    while (!choose.rest().empty()) {
        const std::size_t place = choose.below(packed.size());
        packed[place] = choose.below(256);
    }
    const frame_report unpacked = unpack_report(packed);
    return unpack_report(pack_report(unpacked)).psdu == unpacked.psdu && unpacked.fcs_ok != false;
}

/// No device is opened.
bool parse_device_options(input data)
{
    SoapySDR::setLogLevel(SOAPY_SDR_ERROR);
    return radio::simulated::device_options{named_values(data)}.peers > 0;
}

} // namespace

std::vector<target> parser_targets()
{
    return {{"numbers", parse_numbers},
            {"options", parse_options},
            {"channel_options", parse_channel_options},
            {"session_options", parse_session_options},
            {"profile", parse_profile},
            {"pulse", parse_pulse},
            {"chips", parse_chip_list},
            {"sts_keys", parse_sts_keys},
            {"mac_headers", parse_mac_headers},
            {"dsuwb_elements", parse_dsuwb_elements},
            {"ranging_messages", hear_ranging_messages},
            {"timestamp_log", parse_timestamp_log},
            {"frame_table", parse_frame_table},
            {"places", parse_places},
            {"location_log", parse_location_log},
            {"round_messages", parse_round_messages},
            {"rounds", follow_rounds},
            {"packing", unpack_reports},
            {"device_options", parse_device_options}};
}

} // namespace gr::uwbphy::fuzz
