// Calibrates Hull-White to a Bermudan swaption, and prints its price and vega.
#include <bermudan.hpp>
#include <cstdio>

int main() try {
    using namespace bermudan;
    Curve curve(date(2026, 1, 15), {date(2046, 1, 15)}, {0.03}, "values=zero");
    Vols vols({1}, {10}, std::nullopt, {0.008}, "type=normal");
    Trade trade = Trade::swaption(date(2027, 1, 19), date(2037, 1, 19), {1e6}, {0.03}, std::nullopt,
                                  "side=payer; convention=eur-estr");
    Model model = Model::calibrate(curve, vols, trade, "mean_reversion=0.03");
    Result result = Pricer().evaluate(model, trade, "price, vega");
    std::printf("price %.2f, vega %.2f\n", result.value("price"), result.value("vega"));
    std::fputs(result.text("warnings").c_str(), stderr);
} catch (const bermudan::Error &error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
