//! What a handle stands for.

use bermudan::{Book, Curve, Market, Model, Pricer, Report, Trade, Vols};

use crate::failure::Result;

pub enum Object {
    Curve(Curve),
    Vols(Vols),
    Trade(Trade),
    Model(Model),
    Pricer(Pricer),
    Market(Market),
    Book(Book),
    Result(Report),
}

impl Object {
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Curve(_) => Curve::NAME,
            Self::Vols(_) => Vols::NAME,
            Self::Trade(_) => Trade::NAME,
            Self::Model(_) => Model::NAME,
            Self::Pricer(_) => Pricer::NAME,
            Self::Market(_) => Market::NAME,
            Self::Book(_) => Book::NAME,
            Self::Result(_) => "result",
        }
    }

    /// Its tables and warnings.
    pub fn report(&self) -> Result<Report> {
        Ok(match self {
            Self::Curve(curve) => curve.report()?,
            Self::Vols(vols) => vols.report()?,
            Self::Trade(trade) => trade.report()?,
            Self::Model(model) => model.report()?,
            Self::Pricer(_) => Report::default(),
            Self::Market(market) => market.report()?,
            Self::Book(book) => book.report()?,
            Self::Result(report) => report.clone(),
        })
    }
}

/// A type that an argument can ask for by handle.
pub trait Kind: Clone {
    const NAME: &'static str;
    /// A function that makes one.
    const MAKER: &'static str;

    fn of(object: &Object) -> Option<&Self>;
}

macro_rules! kinds {
    ($($kind:ident $name:literal $maker:literal,)+) => {$(
        impl Kind for $kind {
            const NAME: &'static str = $name;
            const MAKER: &'static str = $maker;

            fn of(object: &Object) -> Option<&Self> {
                if let Object::$kind(own) = object { Some(own) } else { None }
            }
        }
    )+};
}

kinds! {
    Curve "curve" "BERM.CURVE",
    Vols "set of vols" "BERM.VOLS",
    Trade "trade" "BERM.SWAPTION",
    Model "model" "BERM.CALIBRATE",
    Pricer "pricer" "BERM.PRICER",
    Market "market" "BERM.MARKET",
    Book "book" "BERM.BOOK",
}
