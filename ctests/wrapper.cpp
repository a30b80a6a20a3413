// Tests include/bermudan.hpp, and shows how to use it.
#include <bermudan.hpp>
#include <cmath>
#include <iostream>

using namespace bermudan;

namespace {

int passed = 0, failed = 0;

#define CHECK(holds) ((holds) ? void(passed++) : void((failed++, std::cout << "FAILED " #holds "\n")))

bool near(double ours, double expected, double tolerance = 1e-8) { return std::abs(ours - expected) <= tolerance; }

template <class Call>
bool refuses(const std::string &words, Call call) {
    try {
        call();
    } catch (const Error &error) {
        return error.status() == BERM_INVALID_ARGUMENT && std::string(error.what()).find(words) != std::string::npos;
    }
    return false;
}

const Date today = date(2025, 1, 15), start = date(2026, 1, 15), end = date(2035, 1, 15);
const Curve curve(today, {date(2065, 1, 15)}, {0.04}, "values=zero; clock=30/360");
const Model model = Model::hull_white(curve, 0.03, {}, {0.01});
const Trade payer = Trade::swaption(start, end, {1}, {0.04}, std::nullopt, "side=payer");
const Pricer pricer;
// From the reference file.
constexpr double s1 = 0.04880359823957569;

void prices() {
    CHECK(near(pricer.price(model, payer), s1));
    CHECK(near(pricer.price(Model::hull_white({curve, curve}, 0.03, {start}, {0.01, 0.01}), payer), s1));
    Result result = pricer.evaluate(model, payer, "price,europeans,vega");
    CHECK(near(result.value("price"), s1) && result.values("europeans").size() == 9);
    CHECK(result.text("vega") == "throughout" && result.text("warnings").empty());

    Trade put = Trade::bond(today, end, {1}, {0.04}, std::nullopt, {1}, "right=put");
    Trade swap = Trade::cancellable_swap(today, end, {1}, {0.04}, std::nullopt, "side=receiver");
    for (const Trade &host : {put, swap.with_fixings({today}, {0.05}).with_fees({0})})
        CHECK(near(pricer.evaluate(model, host, "option").value("option"), s1));
    CHECK(near(pricer.implied_spread(model, put, pricer.price(model, put)), 0));
    CHECK(near(pricer.price(model, Trade::cashflows({start}, {end}, {1})), curve.discount(end)));
    Trade accreter = Trade::accreter(today, end, 1, {0.04}, Dates{start}, {1});
    CHECK(near(accreter.report().value("fixed_flows.amount"), std::pow(1.04, 10)));

    auto book = pricer.price_many({model}, {Trade::cashflows({start}, {date(2070, 1, 15)}, {1}), payer});
    CHECK(book[0].status == BERM_INVALID_ARGUMENT && !book[0].price && near(book[1].price.value(), s1));
}

void markets() {
    Curve par = Curve::bootstrap(today, "swap 20Y", {0.04}, std::nullopt, "clock=30/360");
    CHECK(near(par.report().value("pillars.zero"), std::log(1.04)));
    Vols vols({1}, {5}, std::nullopt, {0.008}, "type=normal");
    Trade european = Trade::swaption(start, end, {1}, {0.04}, Dates{start}, "side=payer");
    double price = pricer.price(Model::calibrate(par, vols, european, "mean_reversion=0.03"), european);
    CHECK(near(european.implied_vol(par, price, "type=normal"), 0.008));
    CHECK(near(implied_vol(0.003989422804, 0.04, 0.04, 1, 1, "type=normal; side=payer"), 0.01));
    for (const auto &basket : {std::optional<Basket>(), std::optional(Basket{{2}, {3}})})
        CHECK(Model::calibrate_basket(par, vols, basket, "mean_reversion=0").report().value("fit.met") == 1);
    Model markov = Model::markov_functional(par, vols, {start, end}, "kind=swap; mean_reversion=0");
    CHECK(near(markov.report().value("fit.model_vol"), 0.008));
    CHECK(near(pricer.price(Model::black_karasinski(par, 0, {}, {0.2}), european),
               pricer.price(Model::black_derman_toy(par, {}, {0.2}), european)));
    CHECK(near(curve.shifted(std::nullopt, {0.01}).discount(end), std::exp(-0.5)));
    CHECK(near(vols.shifted(Numbers{0, 2}, std::nullopt, {0, 0.5}, "change=relative").report().value("quotes.vol"), 0.01));
    Vols caps({1}, {0.5}, Numbers{0.03}, {0.2}, "type=black; quotes=cap; strikes=absolute");
    CHECK(near(caps.strip_caplets(par).report().value("quotes.vol"), 0.2));
    Trade floored = Trade::swaption(today + 365, end, {1}, {0.04}, std::nullopt, "side=payer; floor=0.03");
    Model still = Model::hull_white(par, 0.03, {}, {0.001});
    CHECK(Pricer().price(still.with_caplets(caps.strip_caplets(par)), floored) > Pricer().price(still, floored));
    CHECK(Vols::sabr({1}, {5}, {0.008}, {0}, {0.2}, {0.3}, "type=normal").smiles(par).values("arbitrage").empty());
}

void several_factors() {
    CHECK(near(Model::g2(curve, 0.03, 0.01, 0.5, 0.008, -0.7).report().value("second_vols"), 0.008));
    CHECK(Model::ritchken_sankarasubramanian(curve, 0.03, {}, {0.05}, "elasticity=0.5").report().value("vols") == 0.05);
    CHECK(near(Model::lmm(curve, {start, end}, {{0.12, 0.16}}).report().value("forwards.caplet_vol"), 0.2));
    Vols caplets({1}, {9}, std::nullopt, {0.25}, "type=black; quotes=caplet");
    Model fitted = Model::lmm_calibrate(curve, caplets, std::nullopt, {start, end}, "factors=1; hump=0, 0, 0, 0.1");
    CHECK(near(fitted.report().value("forwards.caplet_vol"), 0.25));
    CHECK(refuses("differ in length", [] { Model::lmm(curve, {start, end}, {{0.1, 0.1}, {0.1}}); }));
}

void books() {
    using Texts = std::vector<std::string>;
    Vols vols = Vols::from_table(Table::from_text("vols", "expiry,5Y\n5Y,80bp"), std::nullopt, "type=normal");
    Market market = Market().with_curve("flat", curve).with_vols("atm", vols);
    Table trades = Table::from_cells("trades", {{"id", "notional", "rate", "start", "end"},
                                                {"good", 1.0, 0.04, "2026-01-15", "2035-01-15"},
                                                {"bad", 1.0, "four", "2026-01-15", "2035-01-15"}});
    Book book(trades, market, std::nullopt, std::nullopt, "side=payer; mean_reversion=0.03");
    double by_hand = pricer.price(Model::calibrate(curve, vols, payer, "mean_reversion=0.03"), payer);
    Result result = book.price();
    CHECK(result.values("price")[0] == by_hand && pricer.price(book.model("good"), book.trade("good")) == by_hand);
    CHECK(result.values("status") == Numbers({BERM_OK, BERM_INVALID_ARGUMENT}));
    CHECK(result.texts("message").at(0).empty() && result.texts("message").at(1).find("'four'") != std::string::npos);
    CHECK(book.report().texts("id") == Texts({"good", "bad"}));
    CHECK(book.risk("vega").texts("measure") == Texts({"vega", ""}) && book.risk().values("value").size() > 3);
    CHECK(book.check_scenarios(Table::from_text("shifts", "scenario,type,shift\nup,curve,0")).texts("scenario")[0] == "up");
    CHECK(book.revalue(Table::from_text("shifts", "scenario,type,shift\nup,curve,0.01"), "trades=1").value("pnl") > 0);

    Table basket = Table::from_text("basket", "expiry,tenor\n2Y,3Y");
    CHECK(near(Model::calibrate_table(curve, vols, basket, "mean_reversion=0").report().value("fit.model_vol"), 0.008));
    CHECK(near(Market(Table::from_text("curves", "date,C\n2025-01-15,1\n2035-01-15,0.7")).curve().discount(end), 0.7));
    CHECK(market.with_fixings(Table::from_text("past", "date,flat\n2024-01-15,0.05")).report().text("vols") == "atm");
    CHECK(refuses("no such file.csv", [] { Table::from_file("no such file.csv"); }));
    CHECK(refuses("differ in length", [] { Table::from_cells("cells", {{"id", "rate", "end"}, {"a"}}); }));
}

void small_functions() {
    const Curve flat(today, {end}, {0.04}, "values=zero; clock=30/360");
    const Vols matrix({1, 3}, {5, 5}, std::nullopt, {0.008, 0.008}, "type=normal");
    CHECK(advance(date(2026, 12, 24), "1BD", "calendar=target") == date(2026, 12, 28));
    CHECK(year_fraction(today, start, "30/360") == 1);
    CHECK(near(flat.forward_rate(today, start, "float_day_count=30/360"), std::expm1(0.04)));
    CHECK(near(swap_rate(flat, start, end) * flat.annuity(start, end), flat.discount(start) - flat.discount(end)));
    CHECK(near(matrix.quoted_vol(std::nullopt, 2, 5), 0.008) && near(matrix.quoted_vol(Curves(flat), 2, 5, 0.05), 0.008));
}

void errors() {
    CHECK(refuses("use 1 to 12", [] { date(2026, 13, 1); }));
    CHECK(refuses("differ in length", [] { Curve(today, {start, end}, {0.9}); }));
    CHECK(refuses("one step fewer", [] { Model::hull_white(curve, 0, {}, {0.01, 0.01}); }));
    CHECK(refuses("exercises is empty", [] { Trade::swaption(start, end, {1}, {0.04}, Dates{}, "side=payer"); }));
    CHECK(refuses("2 models for 1", [] { pricer.price_many({model, model}, {payer}); }));
    CHECK(refuses("not one number", [] { payer.report().value("exercises"); }));
}

void ownership() {
    std::optional<Curve> first = Curve(today, {end}, {0.7}), copy = first;
    const berm_curve *handle = first->get();
    double discount = 0;
    first.reset();
    CHECK(berm_curve_discount(handle, end, &discount) == BERM_OK && near(discount, 0.7));
    copy.reset();
    CHECK(berm_curve_discount(handle, end, &discount) == BERM_INVALID_HANDLE);
}

}  // namespace

int main() {
    std::cout << "bermudan " << version() << "\n";
    prices();
    markets();
    several_factors();
    books();
    small_functions();
    errors();
    ownership();
    std::cout << passed << " passed, " << failed << " failed\n";
    return failed > 0;
}
