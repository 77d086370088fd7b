#include "coding/aes.h"

#include <openssl/evp.h>

#include <memory>
#include <stdexcept>

namespace gr::uwbphy::coding {

void aes_encrypt(const aes_block& key, std::span<aes_block> blocks)
{
    const std::unique_ptr<EVP_CIPHER_CTX, decltype(&EVP_CIPHER_CTX_free)> context{
        EVP_CIPHER_CTX_new(), EVP_CIPHER_CTX_free};
    auto* bytes = reinterpret_cast<unsigned char*>(blocks.data());
    int written = 0;
    if (!context ||
        EVP_EncryptInit_ex(context.get(), EVP_aes_128_ecb(), nullptr, key.data(), nullptr) != 1 ||
        EVP_EncryptUpdate(context.get(), bytes, &written, bytes,
                          static_cast<int>(blocks.size_bytes())) != 1)
        throw std::runtime_error("OpenSSL gives no AES-128");
}

aes_block aes_cmac(const aes_block& key, std::span<const std::uint8_t> message)
{
    aes_block code{};
    if (EVP_Q_mac(nullptr, "CMAC", nullptr, "AES-128-CBC", nullptr, key.data(), key.size(),
                  message.data(), message.size(), code.data(), code.size(), nullptr) == nullptr)
        throw std::runtime_error("OpenSSL gives no AES-CMAC");
    return code;
}

} // namespace gr::uwbphy::coding
