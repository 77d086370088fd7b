#pragma once

#include "coding/soft_bits.h"
#include "phy/hrp/rs_k3_stream.h"
#include <gnuradio/uwbphy/core/report.h>

#include <optional>

/// Between the headers and PSDU of HPRF and the bits of its bursts, one bit a burst.
namespace gr::uwbphy::phy::hrp {

enum class hprf_code { rs_k3, k7, ldpc };

/// A burst is followed by a silence as long as itself.
struct burst_shape {
    int pulses;
    int spacing_chips;

    [[nodiscard]] std::int64_t period_chips() const { return 2 * pulses * spacing_chips; }
};

struct hprf_rate {
    double mbps;
    burst_shape burst;
    hprf_code code;
    bool operator==(const hprf_rate& other) const
    {
        return mbps == other.mbps && code == other.code;
    }
};

/// Every rate, with each code that it can have.
[[nodiscard]] std::span<const hprf_rate> hprf_rates();

/// The first part of the dynamic header, and the silence after it (802.15.4ab).
inline constexpr burst_shape phr1_burst{32, 2};
inline constexpr std::size_t phr1_bursts = 20;
inline constexpr std::int64_t phr1_gap_chips = 512;

[[nodiscard]] bit_vector encode_phr1(const hprf_rate& rate);

struct decoded_phr1 {
    std::optional<hprf_rate> rate; ///< nothing for a reserved word
    bit_vector bits;
};
/// The likeliest of all sixteen words.
[[nodiscard]] decoded_phr1 decode_phr1(coding::soft_span soft);

struct hprf_header {
    std::size_t psdu_octets = 0;
    bool ranging = false;
    std::optional<unsigned> gap_index; ///< in place of the length's two highest bits
};

/// How one frame is coded: the standard header or PHR2, and then the PSDU.
class hprf_framing
{
public:
    hprf_framing(const hprf_rate& rate, bool is_dynamic) : rate_(rate), is_dynamic_(is_dynamic) {}

    [[nodiscard]] const hprf_rate& rate() const { return rate_; }
    [[nodiscard]] std::size_t header_bursts() const;
    /// Those of the header included.
    [[nodiscard]] std::size_t bursts(std::size_t psdu_octets) const;

    [[nodiscard]] bit_vector header_bits(const hprf_header& header) const;
    /// As frame_coder's.
    [[nodiscard]] bit_vector convolve(bit_span header, bit_span data) const;

    struct decoded_header {
        hprf_header header;
        bit_vector bits;
        int corrected_bits;
        bit_vector burst_bits; ///< as they seem to have been sent
    };
    /// Nothing if its check bits or its CRC fail.
    [[nodiscard]] std::optional<decoded_header> decode_header(coding::soft_span soft,
                                                              bool names_gap) const;

    enum class precision { fast, ideal };
    /// As frame_coder's.
    [[nodiscard]] bit_vector deconvolve(bit_span header, coding::soft_span soft,
                                        precision wanted = precision::fast) const;
    /// `soft` has all of the bursts. The ideal decoders need log-likelihood ratios.
    [[nodiscard]] decoded_psdu decode_psdu(bit_span header, std::size_t psdu_octets,
                                           coding::soft_span soft,
                                           precision wanted = precision::fast) const;

private:
    [[nodiscard]] std::size_t header_symbols() const;
    [[nodiscard]] bool repeats_header() const { return rate_.code != hprf_code::k7; }
    /// From g0 and g1 of each symbol.
    [[nodiscard]] bit_vector to_bursts(bit_span coded) const;
    /// Two values for each symbol, with repeats added together.
    [[nodiscard]] std::vector<float> from_bursts(coding::soft_span soft) const;

    hprf_rate rate_;
    bool is_dynamic_;
};

} // namespace gr::uwbphy::phy::hrp
