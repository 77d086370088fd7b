#pragma once

#include "coding/fcs.h"
#include "phy/hrp/phr.h"
#include "phy/hrp/shr.h"

#include <array>

namespace gr::uwbphy::phy::hrp {

/// One row of the rate table (802.15.8, Table 122, and the 4 MHz PRF of 802.15.4a).
struct bpm_rate {
    double mbps;
    int burst_chips;

    /// Where a burst is one chip, the data go without the K = 3 code.
    [[nodiscard]] bool is_convolutional() const { return burst_chips > 1; }
};

/// The options of `--phy bpm`, checked and looked up.
struct bpm_mode {
    static constexpr unsigned slowest_row = 0;
    static constexpr unsigned usual_phr_row = 1;

    /// Throws input_error for settings that cannot be built.
    bpm_mode(const settings& options, double sample_rate_hz);

    /// The rate that a receiver should expect: a long SFD goes with the slowest.
    [[nodiscard]] unsigned expected_row() const;
    /// The rate row of the header's symbols, for data at this row.
    [[nodiscard]] unsigned phr_row_for(unsigned data_row) const;
    /// The settings of a frame that came with this header.
    [[nodiscard]] std::vector<report_entry> describe(const phr& header, unsigned phr_row,
                                                     std::int64_t sync_symbols) const;

    std::vector<std::string> warnings;
    band place;
    std::optional<int> preamble_id;
    int code;
    int prf_mhz;
    int bursts_per_symbol;
    std::array<bpm_rate, 4> rates;
    unsigned rate_row;
    phr_kind header_kind;
    bool fast_phr;
    bool ranging;
    coding::fcs_kind fcs;
    sync::preamble preamble;
    coding::scrambler scrambler;

private:
    [[nodiscard]] spread_code preamble_code_in_use() const;
    void warn_of_unlisted_settings();
};

} // namespace gr::uwbphy::phy::hrp
