//! Each released Rust name with its type. A line here is never changed or removed.

use bermudan::vocabulary::{self, Term, Topic};
use bermudan::{Basket, Curve, Date, Error, ErrorKind, Model, Pricer, Report, Table, Trade, Vols};
use bermudan::{Book, Input, Market, Value};

type Made<T> = Result<T, Error>;

#[test]
#[rustfmt::skip]
#[expect(clippy::type_complexity, reason = "the types are the record")]
fn released_names_keep_their_types() {
    let _: fn(i32) -> Made<Date> = Date::from_serial;
    let _: fn(i32, i32, i32) -> Made<Date> = Date::from_ymd;
    let _: fn(Date) -> i32 = Date::serial;
    let _: fn(Date) -> (i32, i32, i32) = Date::ymd;

    let _: fn(Date, &[Date], &[f64], &str) -> Made<Curve> = Curve::new;
    let _: fn(Date, &str, &[f64], Option<&Curve>, &str) -> Made<Curve> = Curve::bootstrap;
    let _: fn(&Curve, Option<&[f64]>, &[f64], &str) -> Made<Curve> = Curve::shifted;
    let _: fn(&Curve) -> Date = Curve::valuation;
    let _: fn(&Curve, Date) -> Made<f64> = Curve::discount;
    let _: fn(&Curve) -> Made<Report> = Curve::report;

    let _: fn(&[f64], &[f64], Option<&[f64]>, &[f64], &str) -> Made<Vols> = Vols::new;
    let _: fn(&[f64], &[f64], [&[f64]; 4], &str) -> Made<Vols> = Vols::sabr;
    let _: fn(&Vols, &Curve, Option<&Curve>, &str) -> Made<Vols> = Vols::strip_caplets;
    let _: fn(&Vols, Option<&[f64]>, Option<&[f64]>, &[f64], &str) -> Made<Vols> = Vols::shifted;
    let _: fn(&Vols, &Curve, Option<&Curve>, &str) -> Made<Report> = Vols::smiles;
    let _: fn(&Vols) -> Made<Report> = Vols::report;

    let _: [fn(Date, Date, &[f64], &[f64], Option<&[Date]>, &str) -> Made<Trade>; 2] = [Trade::swaption, Trade::cancellable_swap];
    let _: fn(Date, Date, &[f64], &[f64], Option<&[Date]>, &[f64], &str) -> Made<Trade> = Trade::bond;
    let _: fn(Date, Date, f64, &[f64], Option<&[Date]>, &[f64], &str) -> Made<Trade> = Trade::accreter;
    let _: fn(&[Date], &[Date], &[f64], &str) -> Made<Trade> = Trade::cashflows;
    let _: fn(&Trade, &[f64]) -> Made<Trade> = Trade::with_fees;
    let _: fn(&Model, &Vols) -> Made<Model> = Model::with_caplets;
    let _: fn(&Input) -> Made<Report> = Input::imported;
    let _: fn(&Trade, &[Date], &[f64]) -> Made<Trade> = Trade::with_fixings;
    let _: fn(&Trade, &Curve, Option<&Curve>, f64, &str) -> Made<f64> = Trade::implied_vol;
    let _: fn(&Trade) -> Made<Report> = Trade::report;

    let _: [fn(&Curve, Option<&Curve>, f64, &[Date], &[f64], &str) -> Made<Model>; 3] =
        [Model::hull_white, Model::black_karasinski, Model::ritchken_sankarasubramanian];
    let _: fn(&Curve, Option<&Curve>, &[Date], &[f64], &str) -> Made<Model> = Model::black_derman_toy;
    let _: fn(&Curve, Option<&Curve>, (f64, f64), (f64, f64), f64, &str) -> Made<Model> = Model::g2;
    let _: fn(&Curve, Option<&Curve>, &Vols, &[Date], &str) -> Made<Model> = Model::markov_functional;
    let _: fn(&Curve, Option<&Curve>, &[Date], &[f64], usize, &str) -> Made<Model> = Model::lmm;
    let _: fn(&Curve, Option<&Curve>, Option<&Vols>, Option<&Vols>, &[Date], &str) -> Made<Model> = Model::lmm_calibrate;
    let _: fn(&Curve, Option<&Curve>, &Vols, &Trade, &str) -> Made<Model> = Model::calibrate;
    let _: fn(&Curve, Option<&Curve>, &Vols, Option<Basket>, &str) -> Made<Model> = Model::calibrate_basket;
    let _: fn(&Model) -> Made<Report> = Model::report;
    let _ = Basket { expiries: &[1.0], tenors: &[1.0], strikes: None, weights: None };

    let _: fn(&str) -> Made<Pricer> = Pricer::new;
    let _: fn(&Pricer, &Model, &Trade) -> Made<f64> = Pricer::price;
    let _: fn(&Pricer, &[(&Model, &Trade)]) -> Vec<Made<f64>> = Pricer::price_many;
    let _: fn(&Pricer, &Model, &Trade, &str) -> Made<Report> = Pricer::evaluate;
    let _: fn(&Pricer, &Model, &Trade, f64) -> Made<f64> = Pricer::implied_spread;
    let _: fn(f64, f64, f64, f64, f64, &str) -> Made<f64> = bermudan::implied_vol;

    let _: fn(&Report) -> &[Table] = Report::tables;
    let _: for<'a> fn(&'a Report, &str) -> Made<&'a Table> = Report::table;
    let _: fn(&Report, &str) -> Made<Vec<f64>> = Report::values;
    let _: fn(&Report, &str) -> Made<String> = Report::text;
    let _: fn(&Report) -> Vec<String> = Report::warnings;
    let _: fn(&Table) -> &'static str = Table::name;
    let _: fn(&Table) -> &[&'static str] = Table::columns;
    let _: fn(&Table, usize) -> bool = Table::is_date;
    let _: fn(&Table) -> Vec<String> = Table::labels;
    let _: fn(&Table) -> (usize, Option<&[f64]>) = |table| (table.rows().len(), table.rows().next());

    let _: fn() -> &'static [&'static Topic] = vocabulary::topics;
    let _: fn(&str) -> Option<&'static Topic> = vocabulary::topic;
    let _: fn(&Topic) -> &'static str = Topic::name;
    let _: fn(&Topic, &str) -> Option<&'static Term> = Topic::term;
    let _: fn(&Topic) -> Vec<&'static Term> = |topic| topic.terms().collect();
    let _: [fn(&Term) -> &'static str; 3] = [Term::name, Term::default, Term::help];
    let _: fn(&Term) -> &'static [&'static str] = Term::choices;
    assert_eq!(vocabulary::nearest("prise", ["vega", "price"]), Some("price"));

    let _: fn(&'static str, &str) -> Made<Input> = Input::from_file;
    let _: fn(&str, Vec<u8>, &str) -> Made<Input> = Input::from_bytes;
    let _: fn(&str, usize, &[Value], &str) -> Made<Input> = Input::from_cells;
    let _ = [Value::Number(1.0), Value::Text("1")];
    let _: fn(&Input, Option<&Input>, &str) -> Made<Vols> = Vols::from_table;
    let _: fn(&Curve, Option<&Curve>, &Vols, &Input, &str) -> Made<Model> = Model::calibrate_table;
    let _: fn(Option<&Input>, Option<&Input>, &str) -> Made<Market> = Market::new;
    let _: fn(&Market, &str, &Curve) -> Made<Market> = Market::with_curve;
    let _: fn(&Market, &str, &Vols) -> Made<Market> = Market::with_vols;
    let _: fn(&Market, &Input) -> Made<Market> = Market::with_fixings;
    let _: fn(&Input, &Market, Option<&Input>, Option<&Input>, &str) -> Made<Book> = Book::new;
    let _: fn(&Book, &str, &str) -> Made<Report> = Book::price;
    let _: fn(&Book, Option<&str>, &str) -> Made<Report> = Book::risk;
    let _: fn(&Book, &Input, &str) -> Made<Report> = Book::revalue;

    use ErrorKind::*;
    let _ = [LimitExceeded, Unsupported, NoSolution, Internal, Cancelled];
    let refusal = bermudan::with_progress(|_| true, || "soon".parse::<Date>()).unwrap_err();
    assert_eq!(refusal.kind(), InvalidArgument);

    fn shared<T: Clone + Send + Sync + 'static>() {}
    fn error<T: std::error::Error + Clone + Eq + Send + Sync>() {}
    let _ = [shared::<Curve>, shared::<Vols>, shared::<Trade>, shared::<Model>, shared::<Pricer>, shared::<Report>, error::<Error>];
}
