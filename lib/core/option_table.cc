#include <gnuradio/uwbphy/core/options.h>

namespace gr::uwbphy {
namespace {

struct option_rows {
    std::vector<option> rows;
    option_group group = option_group::phy;

    void flag(std::string_view name, std::string_view help)
    {
        rows.push_back({name, group, option_type::flag, "false", help});
    }
    void text(std::string_view name, std::string_view fallback, std::string_view help)
    {
        rows.push_back({name, group, option_type::text, fallback, help});
    }
    void integer(std::string_view name, double minimum, double maximum, std::string_view fallback,
                 std::string_view help)
    {
        rows.push_back({name, group, option_type::integer, fallback, help, minimum, maximum});
    }
    void number(std::string_view name, double minimum, double maximum, std::string_view unit,
                std::string_view fallback, std::string_view help)
    {
        rows.push_back({name, group, option_type::number, fallback, help, minimum, maximum, unit});
    }
    void choice(std::string_view name, std::vector<std::string_view> choices,
                std::string_view fallback, std::string_view help, std::string_view unit = {})
    {
        rows.push_back(
            {name, group, option_type::choice, fallback, help, 0, 0, unit, std::move(choices)});
    }
};

void add_phy_options(option_rows& add)
{
    add.group = option_group::phy;
    add.choice("phy", {"bpm"}, "bpm", "The PHY");
    add.text("profile", "", "Named settings, or a profile file; other options override it");
    add.integer("channel", 0, 15, "9", "HRP channel; sets the carrier and the pulse's duration");
    add.integer("pac-channel", 1, 9, "", "Band of the 802.15.8 plan, in place of the HRP channel");
    add.number("carrier", 1e8, 2e10, "Hz", "", "Carrier frequency, in place of the channel's own");
    add.integer("code", 1, 32, "9", "Preamble code");
    add.integer("preamble-id", 1, 48, "", "802.15.8 preamble, in place of the code");
    add.integer("psr", 16, 4096, "64", "SYNC symbols; to a receiver, the fewest to expect");
    add.choice("sfd", {"0", "1", "2", "3", "4", "long", "dw8", "dw16", "dw64"}, "2",
               "Start-of-frame delimiter");
    add.choice("prf", {"4", "16", "64"}, "",
               "Mean pulse repetition frequency; 16 for codes 1 to 8, else 64", "MHz");
    add.choice("rate", {"0.11", "0.85", "1.7", "6.81", "27.24"}, "6.81",
               "Data rate; to a receiver, the slowest to search for at full sensitivity", "Mb/s");
    add.choice("phr", {"standard", "extended"}, "standard",
               "Header: standard up to 127 octets, extended up to 1023");
    add.flag("fast-phr", "The header goes at the data rate");
    add.flag("ranging", "Set the standard header's ranging bit");
    add.choice("fcs", {"16", "32", "none"}, "16", "Frame check sequence to append or check");
    add.choice("sp", {"0"}, "0", "STS packet configuration; 0 has no STS");
    add.text("pulse", "rrc",
             "Pulse shape: rrc, butterworth, a file of samples, or samples with commas between");
    add.number("pulse-rate", 1e8, 1e12, "S/s", "",
               "Sample rate of a pulse given as samples; the stream's by default");
}

void add_transmit_and_receive_options(option_rows& add)
{
    add.group = option_group::transmit;
    add.number("amplitude", 1e-9, 1e9, "", "0.4",
               "RMS of a run with a pulse in every chip; full scale is 1");
    add.number("frame-gap", 0, 3600, "s", "20e-6", "Silence after each frame");

    add.group = option_group::receive;
    add.number("max-ppm", 1, 200, "ppm", "50", "Largest clock offset to search for");
    add.flag("swap-iq", "The recording has I and Q swapped, or its spectrum mirrored");
    add.flag("cir", "Add the channel's impulse response to each report");
}

void add_channel_options(option_rows& add)
{
    add.group = option_group::channel;
    add.number("ep-n0", -60, 120, "dB", "", "Pulse energy over noise density; no noise by default");
    add.number("ppm", -1000, 1000, "ppm", "0",
               "How fast the sender's clock runs; moves the chip rate and the carrier");
    add.number("cfo", -1e8, 1e8, "Hz", "0", "Further offset of the carrier alone");
    add.choice("multipath", {"none", "cm1", "cm2", "cm3", "cm4"}, "none",
               "802.15.3a multipath model");
    add.text("impulse-response", "",
             "Measured response, in place of a model: a file of taps, or taps with commas between");
    add.number("response-rate", 1e8, 1e12, "S/s", "",
               "Tap rate of the measured response; the stream's by default");
    add.integer("response-taps", 1, 65536, "",
                "Taps in each response, where the file holds several; the seed picks one");
    add.number("bandwidth", 1e6, 1e12, "Hz", "", "Width of the receiving radio's filter");
    add.integer("bits", 2, 24, "",
                "Bits of the radio's converter; sets a gain that avoids clipping");
    add.number("dc", -60, 80, "dB", "", "Power of a DC offset over the noise");
    add.number("tone", -60, 80, "dB", "", "Power of a steady tone over the noise");
    add.number("tone-frequency", -1e11, 1e11, "Hz", "37e6", "The tone's offset from the carrier");
    add.integer("seed", 0, 4294967295, "1", "Seed of every random draw");
}

std::vector<option> build_option_table()
{
    option_rows table;
    add_phy_options(table);
    add_transmit_and_receive_options(table);
    add_channel_options(table);
    return table.rows;
}

} // namespace

std::span<const option> option_table()
{
    static const std::vector<option> table = build_option_table();
    return table;
}

} // namespace gr::uwbphy
