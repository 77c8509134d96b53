// Acknowledges every order and checks nothing, to show how fast the generator can go: responder PORT
#include <unordered_map>

#include "wire.hpp"

// As long as a real acceptance, so that the generator has as much to read.
constexpr std::string_view REPORT =
    "49=CURBGATE" SOH "56=C0" SOH "52=20221012-14:00:00.000" SOH "37=1000000" SOH "17=1000000" SOH "20=0" SOH
    "150=0" SOH "39=0" SOH "55=XYZ" SOH "167=OPT" SOH "200=202211" SOH "205=18" SOH "201=1" SOH "202=100" SOH
    "54=1" SOH "38=10" SOH "40=2" SOH "44=1.00" SOH "59=0" SOH "14=0" SOH "151=10" SOH "6=0" SOH
    "60=20221012-14:00:00.000" SOH;

struct Peer {
    std::string input;
    int64_t next_seq = 1;
};

bool serve(int socket, Peer& peer) {
    static std::string output, body;
    if (!read_into(socket, peer.input)) return false;
    output.clear();
    take_frames(peer.input, [&](std::string_view message) {
        auto type = field(message, SOH "35=");
        bool is_session = type == "A" || type == "5";
        body.assign("35=").append(is_session ? type : "8").append(SOH "34=");
        body.append(std::to_string(peer.next_seq++)).append(SOH);
        if (!is_session) body.append(REPORT).append("11=").append(field(message, SOH "11=")).append(SOH);
        append_frame(output, body);
    });
    return send(socket, output.data(), output.size(), MSG_NOSIGNAL) == ssize_t(output.size());
}

int main(int count, char** arguments) {
    if (count != 2) fail("usage: responder PORT");
    int listener = checked(socket(AF_INET, SOCK_STREAM, 0), "socket"), poller = epoll_create1(0);
    auto address = loopback(number_of(arguments[1]));
    checked(bind(listener, reinterpret_cast<sockaddr*>(&address), sizeof address), "bind");
    checked(listen(listener, SOMAXCONN), "listen");
    watch(poller, EPOLL_CTL_ADD, listener, EPOLLIN, listener);
    std::puts("listening");
    std::fflush(stdout);
    std::unordered_map<int, Peer> peers;
    for (epoll_event events[256];;) {
        for (int index = 0, ready = epoll_wait(poller, events, 256, -1); index < ready; ++index) {
            int socket = events[index].data.u32;
            if (socket == listener) {
                socket = checked(accept(listener, nullptr, nullptr), "accept");
                send_without_delay(socket);
                watch(poller, EPOLL_CTL_ADD, socket, EPOLLIN, socket);
            } else if (!serve(socket, peers[socket])) {
                peers.erase(socket);
                close(socket);
            }
        }
    }
}
