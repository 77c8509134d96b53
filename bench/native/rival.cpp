// A QuickFIX acceptor that only acknowledges: rival threaded|select SETTINGS
#include <quickfix/Application.h>
#include <quickfix/FileStore.h>
#include <quickfix/Session.h>
#include <quickfix/SocketAcceptor.h>
#include <quickfix/ThreadedSocketAcceptor.h>
#include <unistd.h>

#include <atomic>
#include <iostream>

class Acknowledger : public FIX::NullApplication {
    std::atomic<long> serial{0};

    void fromApp(const FIX::Message& request, const FIX::SessionID& session) noexcept override {
        const std::string& type = request.getHeader().getField(35);
        const std::string id = std::to_string(++serial), state = type == "F" ? "4" : type == "G" ? "5" : "0";
        FIX::Message report;
        report.getHeader().setField(35, "8");
        report.setField(6, "0");
        report.setField(11, request.getField(11));
        report.setField(14, "0");
        report.setField(17, id);
        report.setField(20, "0");
        report.setField(37, id);
        report.setField(39, state);
        report.setField(54, request.getField(54));
        report.setField(55, request.getField(55));
        report.setField(60, request.getField(60));
        report.setField(150, state);
        report.setField(151, type == "F" ? "0" : request.getField(38));
        FIX::Session::sendToTarget(report, session);
    }
};

template <class Acceptor>
void serve(const FIX::SessionSettings& settings) {
    Acknowledger application;
    FIX::FileStoreFactory store(settings);
    Acceptor acceptor(application, store, settings);
    acceptor.start();
    std::cout << "listening" << std::endl;
    for (;;) pause();
}

int main(int count, char** arguments) try {
    if (count != 3) throw std::invalid_argument("usage: rival threaded|select SETTINGS");
    FIX::SessionSettings settings(arguments[2]);
    if (std::string(arguments[1]) == "threaded") serve<FIX::ThreadedSocketAcceptor>(settings);
    serve<FIX::SocketAcceptor>(settings);
} catch (const std::exception& error) {
    std::cerr << error.what() << std::endl;
    return 1;
}
