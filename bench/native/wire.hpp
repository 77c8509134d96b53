// FIX framing and loopback sockets, for the generator and the trivial responder.
#pragma once

#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <sys/epoll.h>
#include <unistd.h>

#include <cerrno>
#include <charconv>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <string>
#include <string_view>

#define SOH "\x01"

[[noreturn]] inline void fail(std::string cause) {
    for (char& letter : cause)
        if (letter == '\x01') letter = '|';
    std::fprintf(stderr, "%s\n", cause.c_str());
    std::exit(1);
}

inline int checked(int result, const char* call) {
    if (result < 0) fail(std::string(call) + ": " + std::strerror(errno));
    return result;
}

inline sockaddr_in loopback(int port) {
    sockaddr_in address{};
    address.sin_family = AF_INET;
    address.sin_port = htons(port);
    address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
    return address;
}

inline void send_without_delay(int socket) {
    int on = 1;
    checked(setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on), "setsockopt");
}

// -1 if the text is not a number.
inline int64_t number_of(std::string_view text) {
    int64_t number = -1;
    auto end = text.data() + text.size();
    return std::from_chars(text.data(), end, number).ptr == end ? number : -1;
}

// `marker` is SOH, the tag and "=".
inline std::string_view field(std::string_view message, std::string_view marker) {
    auto start = static_cast<const char*>(memmem(message.data(), message.size(), marker.data(), marker.size()));
    if (!start) return {};
    message.remove_prefix(start - message.data() + marker.size());
    return message.substr(0, message.find('\x01'));
}

inline unsigned checksum(std::string_view bytes) {
    unsigned char sum = 0;
    for (unsigned char byte : bytes) sum += byte;
    return sum;
}

inline void append_frame(std::string& output, std::string_view body) {
    size_t start = output.size();
    output.append("8=FIX.4.2" SOH "9=").append(std::to_string(body.size())).append(SOH).append(body);
    unsigned sum = checksum(std::string_view(output).substr(start));
    output.append("10=").append(std::to_string(1000 + sum), 1, 3).append(SOH);
}

// Hands over each whole message, and leaves the rest in `input`.
template <class Handler>
void take_frames(std::string& input, Handler handle) {
    constexpr std::string_view START = "8=FIX.4.2" SOH "9=";
    constexpr size_t TRAILER_BYTES = 7;
    std::string_view rest = input;
    for (size_t end; (end = rest.find('\x01', START.size())) != rest.npos;) {
        int64_t length = number_of(rest.substr(START.size(), end - START.size()));
        if (!rest.starts_with(START) || length < 0) fail("not FIX 4.2: " + std::string(rest.substr(0, 80)));
        size_t summed = end + 1 + length;
        if (rest.size() < summed + TRAILER_BYTES) break;
        auto message = rest.substr(0, summed + TRAILER_BYTES);
        if (number_of(message.substr(summed + 3, 3)) != checksum(message.substr(0, summed)))
            fail("bad checksum: " + std::string(message));
        handle(message);
        rest.remove_prefix(message.size());
    }
    input.erase(0, input.size() - rest.size());
}

// False once the other end has closed.
inline bool read_into(int socket, std::string& input) {
    static char buffer[1 << 18];
    ssize_t count = recv(socket, buffer, sizeof buffer, MSG_DONTWAIT);
    if (count > 0) input.append(buffer, count);
    return count > 0 || (count < 0 && errno == EAGAIN);
}

inline void watch(int poller, int operation, int descriptor, uint32_t events, uint32_t key) {
    epoll_event event{events, {.u32 = key}};
    checked(epoll_ctl(poller, operation, descriptor, &event), "epoll_ctl");
}
