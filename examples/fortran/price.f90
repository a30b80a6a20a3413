! Calibrates Hull-White to a Bermudan swaption, and prints its price and vega. No C is compiled.
program price_swaption
  use, intrinsic :: iso_c_binding, only: c_null_char, c_null_ptr
  use, intrinsic :: iso_fortran_env, only: error_unit
  use bermudan
  implicit none

  integer(c_size_t), parameter :: none = 0, one = 1
  integer(c_int32_t) :: today, pillar, start, maturity
  type(c_ptr) :: curve, vols, trade, model, pricer, result
  real(c_double) :: price(1), vega(1)
  character(len=4000, kind=c_char) :: warnings
  integer(c_size_t) :: length

  call check(berm_date_from_ymd(2026, 1, 15, today))
  call check(berm_date_from_ymd(2046, 1, 15, pillar))
  call check(berm_date_from_ymd(2027, 1, 19, start))
  call check(berm_date_from_ymd(2037, 1, 19, maturity))

  call check(berm_curve_new(today, [pillar], [0.03d0], one, "values=zero"//c_null_char, curve))
  call check(berm_vols_new([1d0], [10d0], vols=[0.008d0], count=one, options="type=normal"//c_null_char, out=vols))
  call check(berm_trade_swaption(start, maturity, [1d6], one, [0.03d0], one, exercise_count=none, &
                                 options="side=payer; convention=eur-estr"//c_null_char, out=trade))
  call check(berm_model_calibrate(curve, c_null_ptr, vols, trade, "mean_reversion=0.03"//c_null_char, model))
  call check(berm_pricer_new(out=pricer))
  call check(berm_evaluate(pricer, model, trade, "price, vega"//c_null_char, result))
  call check(berm_result_values(result, "price"//c_null_char, price, one, length))
  call check(berm_result_values(result, "vega"//c_null_char, vega, one, length))
  call check(berm_result_text(result, "warnings"//c_null_char, warnings, len(warnings, c_size_t), length))
  print "(a, f0.2, a, f0.2)", "price ", price, ", vega ", vega
  if (length > 0) write (error_unit, "(a)") warnings(:length)

  call check(berm_result_free(result))
  call check(berm_pricer_free(pricer))
  call check(berm_model_free(model))
  call check(berm_trade_free(trade))
  call check(berm_vols_free(vols))
  call check(berm_curve_free(curve))
end program
