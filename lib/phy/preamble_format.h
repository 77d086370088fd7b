#pragma once

#include "phy/air_format.h"
#include "phy/frame_coder.h"
#include "phy/frame_decoder.h"

namespace gr::uwbphy::phy {

/// A PHY whose frames the shared search and acquisition find, and whose coding goes in steps.
class preamble_format : public air_format
{
public:
    /// The same format. Throws input_error if it is of another kind.
    [[nodiscard]] static const preamble_format& of(const air_format& format);

    [[nodiscard]] std::unique_ptr<stream_receiver>
    make_receiver(const reception& given) const override;

    [[nodiscard]] virtual const frame_coder& coder() const = 0;
    /// A plan without its PSDU, from all of the coder's bits.
    [[nodiscard]] virtual frame_plan modulate(bit_span coded, std::int64_t frame_number) const = 0;

    /// The format, `sampler` and `link` must outlive the decoder.
    [[nodiscard]] virtual std::unique_ptr<frame_decoder>
    make_decoder(sync::frame_sampler& sampler, sync::acquisition acquired, link_state& link,
                 frame_decoder::depth wanted) const = 0;
};

} // namespace gr::uwbphy::phy
