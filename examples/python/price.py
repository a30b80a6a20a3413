"""Calibrates Hull-White to a Bermudan swaption, and prints its price and vega."""

from bermudan import Curve, Model, Pricer, Trade, Vols

curve = Curve("2026-01-15", ["2046-01-15"], [0.03], values="zero")
vols = Vols([1], [10], [0.008], type="normal")
trade = Trade.swaption("2027-01-19", "2037-01-19", 1e6, 0.03, side="payer", convention="eur-estr")
model = Model.calibrate(curve, vols, trade, mean_reversion=0.03)
result = Pricer().evaluate(model, trade, ["price", "vega"])
print(f"price {result.value('price'):.2f}, vega {result.value('vega'):.2f}")
