// bermudan for C++17: the C API of bermudan.h with RAII and exceptions.
//
// Objects are immutable and copies share one handle, so they are cheap to pass and safe to use
// from any thread. Each function does what the C function of the same name does.
#ifndef BERMUDAN_HPP
#define BERMUDAN_HPP

#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "bermudan.h"

namespace bermudan {

using Date = berm_date;
using Dates = std::vector<Date>;
using Numbers = std::vector<double>;

// A failed call, with the library's message.
class Error : public std::runtime_error {
public:
    Error(berm_status status, const std::string &message) : std::runtime_error(message), status_(status) {}
    berm_status status() const noexcept { return status_; }

private:
    berm_status status_;
};

namespace detail {

inline void check(berm_status status) {
    if (status != BERM_OK) throw Error(status, berm_last_error());
}

// Calls a C function whose last argument is its output.
template <class Output, class Function, class... Arguments>
Output call(Function function, Arguments... arguments) {
    Output output{};
    check(function(arguments..., &output));
    return output;
}

// The length of lists that C takes with one count.
template <class First, class... Rest>
std::size_t count(const char *names, const First &first, const Rest &...rest) {
    if (((rest.size() != first.size()) || ...))
        throw Error(BERM_INVALID_ARGUMENT, std::string(names) + " differ in length; pass one each");
    return first.size();
}

// An empty list must not become NULL, which means the default.
template <class T>
const T *data(const std::optional<std::vector<T>> &list) {
    static const T nothing{};
    return !list ? nullptr : list->empty() ? &nothing : list->data();
}

template <class T>
std::size_t size(const std::optional<std::vector<T>> &list) {
    return list ? list->size() : 0;
}

template <class T>
auto handle(const std::optional<T> &object) {
    return object ? object->get() : nullptr;
}

inline const char *text(const std::optional<std::string> &given) { return given ? given->c_str() : nullptr; }

template <class Handle, berm_status (*Free)(Handle *)>
class Object {
public:
    // Takes over a handle from the C API.
    explicit Object(Handle *handle) : handle_(handle, Free) {}
    // For the C API. The object still owns it.
    const Handle *get() const noexcept { return handle_.get(); }

private:
    std::shared_ptr<Handle> handle_;
};

}  // namespace detail

inline std::string version() { return berm_version(); }

inline Date date(int year, int month, int day) { return detail::call<Date>(berm_date_from_ymd, year, month, day); }

class Result : public detail::Object<berm_result, berm_result_free> {
public:
    using Object::Object;

    Numbers values(const std::string &name) const {
        Numbers values(detail::call<std::size_t>(berm_result_values, get(), name.c_str(), nullptr, std::size_t{0}));
        detail::call<std::size_t>(berm_result_values, get(), name.c_str(), values.data(), values.size());
        return values;
    }

    // A result that is one number.
    double value(const std::string &name) const {
        Numbers all = values(name);
        if (all.size() != 1) throw Error(BERM_INVALID_ARGUMENT, name + " is not one number; use values()");
        return all[0];
    }

    // One item a line.
    std::string text(const std::string &name) const {
        auto length = detail::call<std::size_t>(berm_result_text, get(), name.c_str(), nullptr, std::size_t{0});
        std::string text(length, '\0');
        detail::call<std::size_t>(berm_result_text, get(), name.c_str(), text.data(), length + 1);
        return text;
    }

    // A column of a book's results, as a list. Empty text gives one empty item.
    std::vector<std::string> texts(const std::string &name) const {
        const std::string all = text(name);
        std::vector<std::string> items(1);
        for (char letter : all) {
            if (letter == '\n') items.emplace_back();
            else items.back() += letter;
        }
        return items;
    }
};

// Empty text is an empty cell. Write a whole number as 1.0, and a date as text.
using Cell = std::variant<std::string, double>;

class Table : public detail::Object<berm_table, berm_table_free> {
public:
    using Object::Object;

    static Table from_file(const std::string &path, const std::string &options = "") {
        return Table(detail::call<berm_table *>(berm_table_from_file, path.c_str(), options.c_str()));
    }

    static Table from_text(const std::string &name, const std::string &bytes, const std::string &options = "") {
        return Table(
            detail::call<berm_table *>(berm_table_from_text, name.c_str(), bytes.data(), bytes.size(), options.c_str()));
    }

    // The first row has the headings.
    static Table from_cells(const std::string &name, const std::vector<std::vector<Cell>> &rows,
                            const std::string &options = "") {
        std::vector<const char *> texts;
        Numbers numbers;
        for (const auto &row : rows) {
            detail::count("the rows of cells", rows[0], row);
            for (const Cell &cell : row) {
                const std::string *text = std::get_if<std::string>(&cell);
                texts.push_back(text ? text->c_str() : nullptr);
                numbers.push_back(text ? 0 : std::get<double>(cell));
            }
        }
        return Table(detail::call<berm_table *>(berm_table_from_cells, name.c_str(), texts.data(), numbers.data(),
                                                rows.size(), rows.empty() ? 0 : rows[0].size(), options.c_str()));
    }
};

class Curve : public detail::Object<berm_curve, berm_curve_free> {
public:
    using Object::Object;

    Curve(Date valuation, const Dates &dates, const Numbers &values, const std::string &options = "")
        : Object(detail::call<berm_curve *>(berm_curve_new, valuation, dates.data(), values.data(),
                                            detail::count("dates and values", dates, values), options.c_str())) {}

    static Curve bootstrap(Date valuation, const std::string &instruments, const Numbers &quotes,
                           const std::optional<Curve> &discount = {}, const std::string &options = "") {
        return Curve(detail::call<berm_curve *>(berm_curve_bootstrap, valuation, instruments.c_str(), quotes.data(),
                                                quotes.size(), detail::handle(discount), options.c_str()));
    }

    // For a parallel shift, pass std::nullopt and one shift.
    Curve shifted(const std::optional<Numbers> &tenors, const Numbers &shifts, const std::string &options = "") const {
        return Curve(detail::call<berm_curve *>(berm_curve_shifted, get(), detail::data(tenors), shifts.data(),
                                                detail::count("tenors and shifts", tenors ? *tenors : shifts, shifts),
                                                options.c_str()));
    }

    double discount(Date date) const { return detail::call<double>(berm_curve_discount, get(), date); }

    double forward_rate(Date start, Date end, const std::string &options = "") const {
        return detail::call<double>(berm_curve_forward_rate, get(), start, end, options.c_str());
    }

    double annuity(Date start, Date end, const std::string &options = "") const {
        return detail::call<double>(berm_curve_annuity, get(), start, end, options.c_str());
    }

    Result report() const { return Result(detail::call<berm_result *>(berm_curve_report, get())); }
};

// One curve, which converts to this; or a discount curve and a forward curve.
class Curves {
public:
    Curves(Curve curve) : discount_(std::move(curve)) {}
    Curves(Curve discount, Curve forward) : discount_(std::move(discount)), forward_(std::move(forward)) {}
    const berm_curve *discount() const noexcept { return discount_.get(); }
    const berm_curve *forward() const noexcept { return detail::handle(forward_); }

private:
    Curve discount_;
    std::optional<Curve> forward_;
};

class Vols : public detail::Object<berm_vols, berm_vols_free> {
public:
    using Object::Object;

    Vols(const Numbers &expiries, const Numbers &tenors, const std::optional<Numbers> &strikes, const Numbers &vols,
         const std::string &options)
        : Object(detail::call<berm_vols *>(
              berm_vols_new, expiries.data(), tenors.data(), detail::data(strikes), vols.data(),
              detail::count("expiries, tenors, strikes and vols", expiries, tenors, strikes ? *strikes : vols, vols),
              options.c_str())) {}

    static Vols sabr(const Numbers &expiries, const Numbers &tenors, const Numbers &alphas, const Numbers &betas,
                     const Numbers &rhos, const Numbers &nus, const std::string &options) {
        auto count = detail::count("expiries, tenors and parameters", expiries, tenors, alphas, betas, rhos, nus);
        return Vols(detail::call<berm_vols *>(berm_vols_sabr, expiries.data(), tenors.data(), alphas.data(),
                                              betas.data(), rhos.data(), nus.data(), count, options.c_str()));
    }

    static Vols from_table(const Table &table, const std::optional<Table> &spreads, const std::string &options) {
        return Vols(detail::call<berm_vols *>(berm_vols_from_table, table.get(), detail::handle(spreads), options.c_str()));
    }

    Result smiles(const Curves &curves, const std::string &options = "") const {
        return Result(
            detail::call<berm_result *>(berm_vols_smiles, curves.discount(), curves.forward(), get(), options.c_str()));
    }

    // With no strike, at the money. An at-the-money matrix needs no curves.
    double quoted_vol(const std::optional<Curves> &curves, double expiry, double tenor,
                      std::optional<double> strike = std::nullopt, const std::string &options = "") const {
        return detail::call<double>(berm_vols_quoted_vol, curves ? curves->discount() : nullptr,
                                    curves ? curves->forward() : nullptr, get(), expiry, tenor,
                                    strike ? &*strike : nullptr, options.c_str());
    }

    Vols strip_caplets(const Curves &curves, const std::string &options = "") const {
        return Vols(detail::call<berm_vols *>(berm_vols_strip_caplets, curves.discount(), curves.forward(), get(),
                                              options.c_str()));
    }

    Vols shifted(const std::optional<Numbers> &expiries, const std::optional<Numbers> &tenors, const Numbers &shifts,
                 const std::string &options) const {
        auto count = detail::count("expiries, tenors and shifts", expiries ? *expiries : shifts,
                                   tenors ? *tenors : shifts, shifts);
        return Vols(detail::call<berm_vols *>(berm_vols_shifted, get(), detail::data(expiries), detail::data(tenors),
                                              shifts.data(), count, options.c_str()));
    }

    Result report() const { return Result(detail::call<berm_result *>(berm_vols_report, get())); }
};

// For the default dates of exercise, pass std::nullopt.
class Trade : public detail::Object<berm_trade, berm_trade_free> {
public:
    using Object::Object;

    static Trade swaption(Date start, Date end, const Numbers &notionals, const Numbers &rates,
                          const std::optional<Dates> &exercises, const std::string &options) {
        return make(berm_trade_swaption, start, end, notionals.data(), notionals.size(), rates.data(), rates.size(),
                    detail::data(exercises), detail::size(exercises), options.c_str());
    }

    static Trade cancellable_swap(Date start, Date end, const Numbers &notionals, const Numbers &rates,
                                  const std::optional<Dates> &exercises, const std::string &options) {
        return make(berm_trade_cancellable_swap, start, end, notionals.data(), notionals.size(), rates.data(),
                    rates.size(), detail::data(exercises), detail::size(exercises), options.c_str());
    }

    static Trade bond(Date start, Date end, const Numbers &notionals, const Numbers &rates,
                      const std::optional<Dates> &call_dates, const Numbers &call_prices,
                      const std::string &options = "") {
        return make(berm_trade_bond, start, end, notionals.data(), notionals.size(), rates.data(), rates.size(),
                    detail::data(call_dates), detail::size(call_dates), call_prices.data(), call_prices.size(),
                    options.c_str());
    }

    static Trade accreter(Date start, Date end, double notional, const Numbers &rates,
                          const std::optional<Dates> &call_dates, const Numbers &call_prices,
                          const std::string &options = "") {
        return make(berm_trade_accreter, start, end, notional, rates.data(), rates.size(), detail::data(call_dates),
                    detail::size(call_dates), call_prices.data(), call_prices.size(), options.c_str());
    }

    static Trade cashflows(const Dates &exercises, const Dates &payments, const Numbers &amounts,
                           const std::string &options = "") {
        return make(berm_trade_cashflows, exercises.data(), payments.data(), amounts.data(),
                    detail::count("exercises, payments and amounts", exercises, payments, amounts), options.c_str());
    }

    Trade with_fees(const Numbers &fees) const { return make(berm_trade_with_fees, get(), fees.data(), fees.size()); }

    Trade with_fixings(const Dates &dates, const Numbers &rates) const {
        return make(berm_trade_with_fixings, get(), dates.data(), rates.data(),
                    detail::count("dates and rates", dates, rates));
    }

    double implied_vol(const Curves &curves, double price, const std::string &options) const {
        return detail::call<double>(berm_trade_implied_vol, curves.discount(), curves.forward(), get(), price,
                                    options.c_str());
    }

    Result report() const { return Result(detail::call<berm_result *>(berm_trade_report, get())); }

private:
    template <class... Arguments>
    static Trade make(Arguments... arguments) {
        return Trade(detail::call<berm_trade *>(arguments...));
    }
};

struct Basket {
    Numbers expiries, tenors;
    std::optional<Numbers> strikes = {}, weights = {};
};

class Model : public detail::Object<berm_model, berm_model_free> {
public:
    using Object::Object;

    static Model hull_white(const Curves &curves, double mean_reversion, const Dates &steps, const Numbers &vols,
                            const std::string &options = "") {
        return make(berm_model_hull_white, curves, mean_reversion, steps.data(), vols.data(), count(steps, vols),
                    options.c_str());
    }

    static Model black_karasinski(const Curves &curves, double mean_reversion, const Dates &steps,
                                  const Numbers &vols, const std::string &options = "") {
        return make(berm_model_black_karasinski, curves, mean_reversion, steps.data(), vols.data(),
                    count(steps, vols), options.c_str());
    }

    static Model black_derman_toy(const Curves &curves, const Dates &steps, const Numbers &vols,
                                  const std::string &options = "") {
        return make(berm_model_black_derman_toy, curves, steps.data(), vols.data(), count(steps, vols),
                    options.c_str());
    }

    static Model markov_functional(const Curves &curves, const Vols &vols, const Dates &dates,
                                   const std::string &options) {
        return make(berm_model_markov_functional, curves, vols.get(), dates.data(), dates.size(), options.c_str());
    }

    static Model g2(const Curves &curves, double a, double sigma, double b, double eta, double rho,
                    const std::string &options = "") {
        return make(berm_model_g2, curves, a, sigma, b, eta, rho, options.c_str());
    }

    static Model ritchken_sankarasubramanian(const Curves &curves, double mean_reversion, const Dates &steps,
                                             const Numbers &vols, const std::string &options) {
        return make(berm_model_ritchken_sankarasubramanian, curves, mean_reversion, steps.data(), vols.data(),
                    count(steps, vols), options.c_str());
    }

    // Each row of loadings has one for every factor.
    static Model lmm(const Curves &curves, const Dates &dates, const std::vector<Numbers> &loadings,
                     const std::string &options = "") {
        Numbers flat;
        for (const Numbers &row : loadings) {
            detail::count("the rows of loadings", loadings[0], row);
            flat.insert(flat.end(), row.begin(), row.end());
        }
        return make(berm_model_lmm, curves, dates.data(), dates.size(), flat.data(), loadings.size(),
                    loadings.empty() ? 0 : loadings[0].size(), options.c_str());
    }

    static Model lmm_calibrate(const Curves &curves, const std::optional<Vols> &caplets,
                               const std::optional<Vols> &swaptions, const Dates &dates,
                               const std::string &options = "") {
        return make(berm_model_lmm_calibrate, curves, detail::handle(caplets), detail::handle(swaptions),
                    dates.data(), dates.size(), options.c_str());
    }

    static Model calibrate(const Curves &curves, const Vols &vols, const Trade &trade, const std::string &options) {
        return make(berm_model_calibrate, curves, vols.get(), trade.get(), options.c_str());
    }

    // With std::nullopt, the basket is every quote.
    static Model calibrate_basket(const Curves &curves, const Vols &vols, const std::optional<Basket> &basket,
                                  const std::string &options) {
        const Basket none, &given = basket ? *basket : none;
        const std::optional<Numbers> expiries = basket ? std::optional(given.expiries) : std::nullopt;
        auto count = detail::count("the basket's lists", given.expiries, given.tenors,
                                   given.strikes.value_or(given.tenors), given.weights.value_or(given.tenors));
        return make(berm_model_calibrate_basket, curves, vols.get(), detail::data(expiries),
                    basket ? given.tenors.data() : nullptr, detail::data(given.strikes), detail::data(given.weights),
                    count, options.c_str());
    }

    static Model calibrate_table(const Curves &curves, const Vols &vols, const Table &basket,
                                 const std::string &options) {
        return make(berm_model_calibrate_table, curves, vols.get(), basket.get(), options.c_str());
    }

    Model with_caplets(const Vols &caplets) const {
        return Model(detail::call<berm_model *>(berm_model_with_caplets, get(), caplets.get()));
    }

    Result report() const { return Result(detail::call<berm_result *>(berm_model_report, get())); }

private:
    static std::size_t count(const Dates &steps, const Numbers &vols) {
        if (steps.size() + 1 != vols.size())
            throw Error(BERM_INVALID_ARGUMENT, "steps and vols do not match; pass one step fewer than vols");
        return vols.size();
    }

    template <class Function, class... Arguments>
    static Model make(Function function, const Curves &curves, Arguments... arguments) {
        return Model(detail::call<berm_model *>(function, curves.discount(), curves.forward(), arguments...));
    }
};

// One trade of a book. Its price is empty unless its status is BERM_OK.
struct Priced {
    berm_status status;
    std::optional<double> price;
};

class Pricer : public detail::Object<berm_pricer, berm_pricer_free> {
public:
    explicit Pricer(const std::string &options = "")
        : Object(detail::call<berm_pricer *>(berm_pricer_new, options.c_str())) {}

    double price(const Model &model, const Trade &trade) const {
        return detail::call<double>(berm_price, get(), model.get(), trade.get());
    }

    // A trade that fails does not throw. price() on it gives the reason.
    std::vector<Priced> price_many(const std::vector<Model> &models, const std::vector<Trade> &trades) const {
        std::vector<const berm_model *> model_handles;
        std::vector<const berm_trade *> trade_handles;
        for (const Model &model : models) model_handles.push_back(model.get());
        for (const Trade &trade : trades) trade_handles.push_back(trade.get());
        Numbers prices(trades.size());
        std::vector<berm_status> statuses(trades.size(), -1);
        berm_status status = berm_price_many(get(), model_handles.data(), models.size(), trade_handles.data(),
                                             trades.size(), prices.data(), statuses.data());
        if (statuses.empty() || statuses[0] == -1) detail::check(status);
        std::vector<Priced> book;
        for (std::size_t i = 0; i < trades.size(); i++)
            book.push_back({statuses[i], statuses[i] == BERM_OK ? std::optional(prices[i]) : std::nullopt});
        return book;
    }

    Result evaluate(const Model &model, const Trade &trade, const std::string &measures) const {
        return Result(detail::call<berm_result *>(berm_evaluate, get(), model.get(), trade.get(), measures.c_str()));
    }

    double implied_spread(const Model &model, const Trade &bond, double price) const {
        return detail::call<double>(berm_implied_spread, get(), model.get(), bond.get(), price);
    }
};

class Market : public detail::Object<berm_market, berm_market_free> {
public:
    using Object::Object;

    explicit Market(const std::optional<Table> &curves = {}, const std::optional<Table> &quotes = {},
                    const std::string &options = "")
        : Object(detail::call<berm_market *>(berm_market_new, detail::handle(curves), detail::handle(quotes),
                                             options.c_str())) {}

    Market with_curve(const std::string &name, const Curve &curve) const {
        return Market(detail::call<berm_market *>(berm_market_with_curve, get(), name.c_str(), curve.get()));
    }

    Market with_vols(const std::string &name, const Vols &vols) const {
        return Market(detail::call<berm_market *>(berm_market_with_vols, get(), name.c_str(), vols.get()));
    }

    Market with_fixings(const Table &fixings) const {
        return Market(detail::call<berm_market *>(berm_market_with_fixings, get(), fixings.get()));
    }

    Curve curve(const std::optional<std::string> &name = {}) const {
        return Curve(detail::call<berm_curve *>(berm_market_curve, get(), detail::text(name)));
    }

    Result report() const { return Result(detail::call<berm_result *>(berm_market_report, get())); }
};

// A trade that fails does not throw. Its row of the result has a status and a message.
class Book : public detail::Object<berm_book, berm_book_free> {
public:
    using Object::Object;

    Book(const Table &trades, const Market &market, const std::optional<Table> &cashflows = {},
         const std::optional<Table> &basket = {}, const std::string &options = "")
        : Object(detail::call<berm_book *>(berm_book_new, trades.get(), market.get(), detail::handle(cashflows),
                                           detail::handle(basket), options.c_str())) {}

    Result price(const std::string &measures = "", const std::string &options = "") const {
        return Result(detail::call<berm_result *>(berm_book_price, get(), measures.c_str(), options.c_str()));
    }

    Result risk(const std::optional<std::string> &measures = {}, const std::string &options = "") const {
        return Result(detail::call<berm_result *>(berm_book_risk, get(), detail::text(measures), options.c_str()));
    }

    Result revalue(const Table &scenarios, const std::string &options = "") const {
        return Result(detail::call<berm_result *>(berm_book_revalue, get(), scenarios.get(), options.c_str()));
    }

    Result check_scenarios(const Table &scenarios) const {
        return Result(detail::call<berm_result *>(berm_book_scenarios, get(), scenarios.get()));
    }

    Trade trade(const std::optional<std::string> &id = {}) const {
        return Trade(detail::call<berm_trade *>(berm_book_trade, get(), detail::text(id)));
    }

    Model model(const std::optional<std::string> &id = {}) const {
        return Model(detail::call<berm_model *>(berm_book_model, get(), detail::text(id)));
    }

    Result report() const { return Result(detail::call<berm_result *>(berm_book_report, get())); }
};

inline Date advance(Date date, const std::string &period, const std::string &options = "") {
    return detail::call<Date>(berm_date_advance, date, period.c_str(), options.c_str());
}

inline double year_fraction(Date start, Date end, const std::string &day_count) {
    return detail::call<double>(berm_date_year_fraction, start, end, day_count.c_str());
}

inline double swap_rate(const Curves &curves, Date start, Date end, const std::string &options = "") {
    return detail::call<double>(berm_curve_swap_rate, curves.discount(), curves.forward(), start, end, options.c_str());
}

inline double implied_vol(double price, double forward, double strike, double expiry, double annuity,
                          const std::string &options) {
    return detail::call<double>(berm_implied_vol, price, forward, strike, expiry, annuity, options.c_str());
}

}  // namespace bermudan

#endif
