#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string_view>

/// AES-128, from OpenSSL.
namespace gr::uwbphy::coding {

/// A key or a block, in the order in which it is written in hex.
using aes_block = std::array<std::uint8_t, 16>;

/// Encrypts each block on its own, in place.
void aes_encrypt(const aes_block& key, std::span<aes_block> blocks);

/// NIST SP 800-38B.
[[nodiscard]] aes_block aes_cmac(const aes_block& key, std::span<const std::uint8_t> message);

/// A key from a key: one block of NIST SP 800-108 in counter mode with AES-CMAC. As in FiRa's use
/// of it, no zero octet lies between the label and the context, so all labels have eight letters.
[[nodiscard]] aes_block derive_key(const aes_block& key, std::string_view label,
                                   std::span<const std::uint8_t> context);

using ccm_nonce = std::array<std::uint8_t, 13>;
using mic_64 = std::array<std::uint8_t, 8>;

/// The message integrity code that AES-CCM* gives for data that are not encrypted: security level 2
/// of 802.15.4-2006, 7.6.2.2.1. A nonce may serve only once under a key.
[[nodiscard]] mic_64 aes_ccm_mic(const aes_block& key, const ccm_nonce& nonce,
                                 std::span<const std::uint8_t> data);

} // namespace gr::uwbphy::coding
