#pragma once

#include "core/random.h"
#include "phy/conformance_rules.h"
#include "phy/frame_coder.h"
#include "phy/frame_decoder.h"
#include "phy/link_state.h"
#include "sync/preamble.h"
#include <gnuradio/uwbphy/core/settings.h>

namespace gr::uwbphy::phy {

/// One PHY with one set of options: all that the layers above know of it.
class air_format
{
public:
    virtual ~air_format() = default;

    /// What is sent and received although the standard does not list it.
    [[nodiscard]] virtual const std::vector<std::string>& warnings() const = 0;
    [[nodiscard]] virtual const sync::preamble& preamble() const = 0;
    [[nodiscard]] virtual conformance_rules rules() const = 0;
    [[nodiscard]] virtual double lowest_sample_rate_hz() const = 0;
    [[nodiscard]] virtual double channel_width_hz() const = 0;
    [[nodiscard]] virtual std::size_t fcs_octets() const = 0;

    /// False if its frames have no data, so that payloads are ignored.
    [[nodiscard]] virtual bool carries_data() const = 0;

    /// Throws input_error if no frame can be sent with a payload of this size, before the FCS.
    virtual void check_payload_size(std::size_t payload_octets) const = 0;
    /// Appends the FCS. Frames are numbered from 0. Throws as check_payload_size().
    [[nodiscard]] virtual frame_plan plan(std::span<const std::uint8_t> payload,
                                          std::int64_t frame_number) const = 0;

    [[nodiscard]] virtual const frame_coder& coder() const = 0;
    /// A plan without its PSDU, from all of the coder's bits.
    [[nodiscard]] virtual frame_plan modulate(bit_span coded, std::int64_t frame_number) const = 0;

    /// The format, `sampler` and `link` must outlive the decoder.
    [[nodiscard]] virtual std::unique_ptr<frame_decoder>
    make_decoder(sync::frame_sampler& sampler, sync::acquisition acquired, link_state& link,
                 frame_decoder::depth wanted) const = 0;

    /// One frame through the ideal receiver: white noise, with timing, phase and header known.
    [[nodiscard]] virtual bool ideal_receiver_delivers(std::span<const std::uint8_t> payload,
                                                       double ep_n0_db,
                                                       random_source& random) const = 0;
};

/// The format that the option `phy` names. Throws input_error for settings that cannot be built.
[[nodiscard]] std::unique_ptr<const air_format> make_air_format(const settings& options,
                                                                double sample_rate_hz);

} // namespace gr::uwbphy::phy
