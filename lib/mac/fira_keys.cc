#include "mac/fira_keys.h"

#include <boost/endian/conversion.hpp>

#include <algorithm>
#include <string_view>

namespace gr::uwbphy::mac {
namespace {

using coding::aes_block;
using coding::derive_key;

void append_big_endian(std::vector<std::uint8_t>& data, std::uint32_t value, int width)
{
    for (int octet = width - 1; octet >= 0; --octet)
        data.push_back(static_cast<std::uint8_t>(value >> (8 * octet)));
}

aes_block digest_of(const fira_session& session)
{
    constexpr std::uint8_t static_sts = 0;
    constexpr std::uint8_t fixed_octet = 3;
    std::vector<std::uint8_t> input{session.ranging_round_usage, static_sts,
                                    session.multi_node_mode, session.channel};
    append_big_endian(input, session.slot_us, 2);
    for (const std::uint8_t octet :
         {session.fcs_type, session.rframe_config, session.preamble_code, session.sfd,
          session.psdu_rate, session.preamble_duration, fixed_octet})
        input.push_back(octet);
    append_big_endian(input, session.id, 4);
    return coding::aes_cmac({}, input);
}

} // namespace

coding::sts_seed fira_static_sts(const fira_session& session)
{
    constexpr std::string_view public_session_key = "StaticTSStaticTS";
    aes_block session_key{};
    std::copy(public_session_key.begin(), public_session_key.end(), session_key.begin());
    const aes_block digest = digest_of(session);
    const aes_block protection_key = derive_key(session_key, "DataPrtK", digest);

    aes_block context{}; // ends in the STS index, which a static STS leaves at 0
    std::copy(digest.begin() + 4, digest.end(), context.begin());
    coding::sts_seed seed{derive_key(protection_key, "DerAuthK", context),
                          derive_key(protection_key, "DerAuthI", context)};
    std::copy(session.upper_iv.begin(), session.upper_iv.end(), seed.iv.begin());
    seed.iv[12] &= 0x7fU; // the counter starts in the lower half of its range
    return in_fira_slot(seed, 0);
}

coding::sts_seed in_fira_slot(coding::sts_seed seed, std::uint32_t slot)
{
    boost::endian::store_big_u32(&seed.iv[sizeof(fira_session::upper_iv)], slot);
    return seed;
}

} // namespace gr::uwbphy::mac
