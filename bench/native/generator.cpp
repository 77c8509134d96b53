// Sends a script of orders to a FIX 4.2 acceptor on loopback, and checks and times every answer.
//
//     generator SCRIPT port=N [NAME=NUMBER ...]      the names are in `options`
//
// Prints "measuring" when the warm-up ends, then one line of JSON. SIGTERM ends the measurement early.
// bench/loads.py describes the script.
#include <sys/timerfd.h>

#include <algorithm>
#include <csignal>
#include <ctime>
#include <fstream>
#include <map>
#include <utility>
#include <vector>

#include "percentile.hpp"
#include "wire.hpp"

constexpr int64_t SECOND = 1'000'000'000, MILLISECOND = 1'000'000;
constexpr int64_t MAX_RUN_MS = 600'000, MAX_ORDERS = 50'000'000, MAX_IN_FLIGHT = 50'000, MAX_CONNECTIONS = 2'000;
constexpr int64_t MAX_SILENCE_NS = 20 * SECOND, ANSWERED = -1;
constexpr uint32_t TIMER = UINT32_MAX;

std::map<std::string, int64_t> options = {
    {"port", 0},
    {"connections", 1},
    {"first_client", 0},     // connections log on as C0, C1... from this number
    {"in_flight", 256},      // closed loop: unanswered orders, over all connections
    {"rate", 0},             // open loop instead: orders a second, timed from when each was due
    {"warm_up_ms", 0},
    {"measure_ms", 1000},
    {"orders", MAX_ORDERS},  // stop after this many, the warm-up's included
    {"whole", 1},            // stop only at a multiple of this many
    {"run", 0},              // starts each ClOrdID, so that runs against one gateway do not clash
};
volatile sig_atomic_t interrupted = 0;

int64_t read_clock(clockid_t clock = CLOCK_MONOTONIC) {
    timespec time;
    clock_gettime(clock, &time);
    return time.tv_sec * SECOND + time.tv_nsec;
}

struct Step {
    std::string msg_type, exec_type, reason, fields;
    int64_t names_back;
};

std::vector<Step> read_script(const char* path) {
    std::vector<Step> script;
    std::ifstream file(path);
    for (Step step; file >> step.msg_type >> step.exec_type >> step.reason >> step.names_back >> step.fields;)
        script.push_back(step);
    if (script.empty() || !file.eof()) fail(std::string("cannot read the script ") + path);
    return script;
}

struct Connection {
    int socket;
    std::string name, input, output;
    std::vector<int64_t> due_ns;  // by the order's number, or ANSWERED
    size_t first_step = 0;
    int64_t next_out = 1, next_in = 1;
    bool is_blocked = false;
};

class Generator {
public:
    explicit Generator(std::vector<Step> steps) : script(std::move(steps)) {
        watch(poller, EPOLL_CTL_ADD, timer, EPOLLIN, TIMER);
        read_time();
    }

    void log_on() {
        connections.resize(options["connections"]);
        auto address = loopback(options["port"]);
        for (size_t index = 0; index < connections.size(); ++index) {
            Connection& connection = connections[index];
            connection.name = "C" + std::to_string(options["first_client"] + index);
            // Connections start at different series, each at the start of a group of ten.
            connection.first_step = index * 10 % script.size();
            int socket = connection.socket = checked(::socket(AF_INET, SOCK_STREAM, 0), "socket");
            checked(connect(socket, reinterpret_cast<sockaddr*>(&address), sizeof address), "connect");
            send_without_delay(socket);
            watch(poller, EPOLL_CTL_ADD, socket, EPOLLIN, index);
            queue(connection, "A", "98=0" SOH "108=300" SOH "141=Y" SOH);
            while (logged_on <= index) poll();
        }
    }

    void measure() {
        const int64_t rate = options["rate"], window = rate ? MAX_IN_FLIGHT : options["in_flight"];
        const int64_t most = options["orders"], whole = options["whole"], start_ns = now_ns;
        from_ns = start_ns + options["warm_up_ms"] * MILLISECOND;
        int64_t until_ns = from_ns + options["measure_ms"] * MILLISECOND;
        int64_t began_ns = 0, cpu_ns = 0, answered_before = 0;
        auto next_due_ns = [&] { return rate ? start_ns + sent * SECOND / rate : now_ns; };
        for (;; poll()) {
            // A closed loop starts on an answer, so that no batch is counted but timed only in part.
            if (!began_ns && now_ns >= from_ns && (rate || sent - answered < window)) {
                began_ns = now_ns, cpu_ns = read_clock(CLOCK_PROCESS_CPUTIME_ID), answered_before = answered;
                if (!rate) until_ns += now_ns - from_ns;  // a slow answer can prolong the warm-up
                std::puts("measuring");
                std::fflush(stdout);
            }
            if (interrupted) until_ns = std::min(until_ns, now_ns);
            // Orders that fell due are sent even when late, or a stall at the end would go unseen.
            auto has_more = [&] { return sent % whole || (sent < most && next_due_ns() < until_ns); };
            while (has_more() && sent - answered < window && next_due_ns() <= now_ns) send_order(next_due_ns());
            if (!has_more() && sent == answered) break;
            if (rate && has_more() && sent - answered < window) wake_at(next_due_ns());
        }
        if (latencies_ns.empty()) fail("no order was sent after the warm-up");
        elapsed_ns = now_ns - began_ns, measured = answered - answered_before;
        own_cpu_ns = read_clock(CLOCK_PROCESS_CPUTIME_ID) - cpu_ns;
    }

    void log_out() {
        is_leaving = true;
        for (Connection& connection : connections) queue(connection, "5", "");
        while (logged_on) poll();
    }

    void report() {
        std::sort(latencies_ns.begin(), latencies_ns.end());
        std::printf(
            R"({"orders": %ld, "all_orders": %ld, "refused": %ld, "fills": %ld, "seconds": %.6f, "rate": %.1f, )"
            R"("generator_cpu": %.4f)",
            measured, answered, refused, fills, double(elapsed_ns) / SECOND,
            double(measured) * SECOND / elapsed_ns, double(own_cpu_ns) / elapsed_ns);
        for (auto [name, thousandths] : {std::pair{"p50", 500}, {"p99", 990}, {"p999", 999}, {"max", 1000}})
            std::printf(R"(, "%s_us": %.1f)", name, percentile(latencies_ns, thousandths) / 1000.0);
        std::puts("}");
    }

private:
    const std::vector<Step> script;
    const std::string id_prefix = std::to_string(options["run"]) + "-";
    const int poller = epoll_create1(0), timer = timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK);
    std::vector<Connection> connections;
    std::vector<Connection*> unflushed;
    std::vector<int64_t> latencies_ns;
    std::string body, order_fields;
    char sending_time[32] = "";
    int64_t now_ns = 0, stamped_ns = 0, heard_ns = read_clock(), from_ns = 0, elapsed_ns = 0, own_cpu_ns = 0;
    int64_t sent = 0, answered = 0, measured = 0, refused = 0, fills = 0;
    size_t logged_on = 0;
    bool is_leaving = false;

    void read_time() {
        now_ns = read_clock();
        if (now_ns - stamped_ns < MILLISECOND) return;
        int64_t wall_ns = read_clock(CLOCK_REALTIME);
        time_t seconds = wall_ns / SECOND;
        size_t length = std::strftime(sending_time, sizeof sending_time, "%Y%m%d-%H:%M:%S", std::gmtime(&seconds));
        std::snprintf(sending_time + length, 6, ".%03d", int(wall_ns / MILLISECOND % 1000));
        stamped_ns = now_ns;
    }

    void wake_at(int64_t time_ns) {
        itimerspec when{{0, 0}, {time_ns / SECOND, time_ns % SECOND}};
        checked(timerfd_settime(timer, TFD_TIMER_ABSTIME, &when, nullptr), "timerfd_settime");
    }

    const Step& step_of(const Connection& connection, size_t number) const {
        return script[(connection.first_step + number) % script.size()];
    }

    void send_order(int64_t due_ns) {
        if (sent == answered) heard_ns = now_ns;
        Connection& connection = connections[sent++ % connections.size()];
        int64_t number = connection.due_ns.size();
        const Step& step = step_of(connection, number);
        order_fields.assign("11=").append(id_prefix).append(std::to_string(number)).append(SOH);
        if (step.names_back)
            order_fields.append("41=").append(id_prefix).append(std::to_string(number - step.names_back)).append(SOH);
        queue(connection, step.msg_type, order_fields.append(step.fields));
        connection.due_ns.push_back(due_ns);
    }

    void queue(Connection& connection, std::string_view msg_type, std::string_view fields) {
        body.assign("35=").append(msg_type).append(SOH "34=").append(std::to_string(connection.next_out++));
        body.append(SOH "49=").append(connection.name).append(SOH "56=CURBGATE" SOH "52=").append(sending_time);
        if (connection.output.empty()) unflushed.push_back(&connection);
        append_frame(connection.output, body.append(SOH).append(fields));
    }

    void flush(Connection& connection) {
        std::string& output = connection.output;
        ssize_t count = send(connection.socket, output.data(), output.size(), MSG_DONTWAIT | MSG_NOSIGNAL);
        if (count >= 0 || errno != EAGAIN) output.erase(0, checked(count, "send"));
        if (connection.is_blocked == output.empty()) {
            connection.is_blocked = !output.empty();
            uint32_t events = connection.is_blocked ? EPOLLIN | EPOLLOUT : EPOLLIN;
            watch(poller, EPOLL_CTL_MOD, connection.socket, events, &connection - connections.data());
        }
    }

    void poll() {
        for (Connection* connection : unflushed) flush(*connection);
        unflushed.clear();
        epoll_event events[256];
        int ready = epoll_wait(poller, events, 256, 100);
        for (int index = 0; index < ready; ++index) {
            if (events[index].data.u32 == TIMER) {
                uint64_t expirations;
                [[maybe_unused]] auto count = read(timer, &expirations, sizeof expirations);
                continue;
            }
            Connection& connection = connections[events[index].data.u32];
            if (events[index].events & EPOLLOUT) flush(connection);
            if (!read_into(connection.socket, connection.input)) fail(connection.name + " was disconnected");
            now_ns = read_clock();
            take_frames(connection.input, [&](std::string_view message) { receive(connection, message); });
        }
        read_time();
        if (now_ns - heard_ns > MAX_SILENCE_NS)
            fail("the acceptor fell silent, with " + std::to_string(sent - answered) + " orders unanswered");
    }

    void receive(Connection& connection, std::string_view message) {
        auto type = field(message, SOH "35=");
        if (number_of(field(message, SOH "34=")) != connection.next_in++)
            fail("out of sequence: " + std::string(message));
        if (type == "0" || type == "h") return;
        heard_ns = now_ns;
        if (type == "8") {
            receive_report(connection, message);
        } else if (type == "A") {
            ++logged_on;
        } else if (type == "5" && is_leaving) {
            --logged_on;
            watch(poller, EPOLL_CTL_DEL, connection.socket, 0, 0);
        } else {
            fail("unexpected message: " + std::string(message));
        }
    }

    void receive_report(Connection& connection, std::string_view message) {
        auto exec_type = field(message, SOH "150="), id = field(message, SOH "11=");
        if (exec_type == "1" || exec_type == "2") {
            ++fills;
            return;
        }
        size_t number = id.starts_with(id_prefix) ? number_of(id.substr(id_prefix.size())) : -1;
        if (number >= connection.due_ns.size() || connection.due_ns[number] == ANSWERED)
            fail("a report that answers nothing: " + std::string(message));
        const Step& step = step_of(connection, number);
        bool is_refusal = exec_type == "8";
        if (exec_type != step.exec_type || (is_refusal && field(message, SOH "58=").find(step.reason) == id.npos))
            fail("expected 150=" + step.exec_type + " " + step.reason + ", and got " + std::string(message));
        int64_t due_ns = std::exchange(connection.due_ns[number], ANSWERED);
        if (due_ns >= from_ns) latencies_ns.push_back(now_ns - due_ns);
        ++answered;
        refused += is_refusal;
    }
};

void require(const char* name, int64_t least, int64_t most) {
    if (options[name] < least || options[name] > most)
        fail(std::string(name) + " must be from " + std::to_string(least) + " to " + std::to_string(most));
}

int main(int count, char** arguments) {
    if (count < 3) fail("usage: generator SCRIPT port=N [NAME=NUMBER ...]");
    for (int index = 2; index < count; ++index) {
        std::string argument = arguments[index], name = argument.substr(0, argument.find('='));
        int64_t number = number_of(argument.substr(std::min(name.size() + 1, argument.size())));
        if (!options.contains(name) || number < 0) fail("bad option " + argument);
        options[name] = number;
    }
    require("port", 1, 65535);
    require("connections", 1, MAX_CONNECTIONS);
    require("in_flight", 1, MAX_IN_FLIGHT);
    require("orders", 1, MAX_ORDERS);
    require("whole", 1, MAX_IN_FLIGHT);
    require("warm_up_ms", 0, MAX_RUN_MS);
    require("measure_ms", 1, MAX_RUN_MS);
    std::signal(SIGTERM, [](int) { interrupted = 1; });
    Generator generator(read_script(arguments[1]));
    generator.log_on();
    generator.measure();
    generator.log_out();
    generator.report();
}
