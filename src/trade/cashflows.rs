//! Rights given as raw cash flows.

use super::exercise::Exercise;
use super::flows::{FLOWS, Fixed, Kind, Legs, Span};
use super::rights::{Right, Trade, check_amounts};
use crate::base::error::{Result, refuse, refuse_element};
use crate::base::limits;
use crate::base::memory;
use crate::dates::Date;

impl Trade {
    /// Exercising on `exercises[i]` pays `amounts[i]` on `payments[i]`. Rows are in any order.
    pub(super) fn cashflows(
        exercises: &[Date],
        payments: &[Date],
        amounts: &[f64],
    ) -> Result<Self> {
        let count = exercises.len();
        limits::at_most("cash flows", count, limits::CASH_FLOWS)?;
        if count == 0 || payments.len() != count || amounts.len() != count {
            refuse!(
                "there are {count} exercises, {} payments and {} amounts; pass one of each for \
                 every cash flow, and at least one flow",
                payments.len(),
                amounts.len()
            );
        }
        check_amounts("amounts", amounts)?;
        if let Some(i) = (0..count).find(|&i| payments[i] < exercises[i]) {
            refuse_element!(
                "payments",
                i,
                "is {}, before its exercise on {}; check the order of the arguments",
                payments[i],
                exercises[i]
            );
        }
        let _claim = memory::claim(memory::size::<usize>(&[2, count]), &FLOWS)?;
        let mut rows: Vec<usize> = (0..count).collect();
        rows.sort_by_key(|&i| (exercises[i], payments[i]));
        let by_right = || rows.chunk_by(|&i, &j| exercises[i] == exercises[j]);
        limits::at_most("exercise dates", by_right().count(), limits::EXERCISES)?;

        let mut legs = Legs {
            fixed: memory::vec(count + limits::PERIODS.min(count), &FLOWS)?,
            ..Legs::default()
        };
        let mut rights = memory::vec(by_right().count(), &FLOWS)?;
        for rows in by_right() {
            let flows = rows.iter().map(|&i| Fixed::lump(Kind::Payment, payments[i], amounts[i]));
            let own = legs.append(|legs| legs.fixed.extend(flows))?;
            let (notice, end) = (exercises[rows[0]], payments[rows[rows.len() - 1]]);
            let exercise = Exercise { notice, entry: notice, unadjusted: notice };
            rights.push(Right::new(&legs, exercise, (notice, end), own, Span::default()));
        }
        let largest = amounts.iter().fold(0.0, |most, amount| amount.abs().max(most));
        Ok(Self::new(legs, rights, if largest > 0.0 { largest } else { 1.0 }))
    }
}
