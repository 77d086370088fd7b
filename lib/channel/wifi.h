#pragma once

#include "channel/impairments.h"
#include "channel/source.h"

/// Wi-Fi 6E and 7 as an interferer: OFDM with 64-QAM on the data and pilot subcarriers of 802.11ax,
/// and noise-like skirts that stand for the spectral regrowth of its amplifier. It has no preamble.
namespace gr::uwbphy::channel {

/// From the carrier of HRP channel 5 to a 6 GHz Wi-Fi channel of this width that overlaps it.
[[nodiscard]] double usual_wifi_offset_hz(int width_mhz);

/// Traffic can fill no more of the time, because of the pauses between its bursts.
[[nodiscard]] double highest_wifi_traffic_duty();

/// `wanted.wifi` with unit power while it is on. What lies outside the sampled band is left out.
[[nodiscard]] std::unique_ptr<source> make_wifi(const impairments& wanted);

/// By how much Wi-Fi that is always on lowers the Ep/N0 behind an ideal whitening matched filter:
/// ∫|P(f)|² df over ∫|P(f)|² / (1 + I(f) / N0) df. It is 0 without Wi-Fi, and for any that pauses.
[[nodiscard]] double whitening_loss_db(const impairments& wanted);

} // namespace gr::uwbphy::channel
