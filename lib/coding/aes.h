#pragma once

#include <array>
#include <cstdint>
#include <span>

/// AES-128, from OpenSSL.
namespace gr::uwbphy::coding {

/// A key or a block, in the order in which it is written in hex.
using aes_block = std::array<std::uint8_t, 16>;

/// Encrypts each block on its own, in place.
void aes_encrypt(const aes_block& key, std::span<aes_block> blocks);

/// NIST SP 800-38B.
[[nodiscard]] aes_block aes_cmac(const aes_block& key, std::span<const std::uint8_t> message);

} // namespace gr::uwbphy::coding
