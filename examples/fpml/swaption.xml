<?xml version="1.0" encoding="utf-8"?>
<dataDocument xmlns="http://www.fpml.org/FpML-5/confirmation" fpmlVersion="5-13">
  <trade>
    <tradeHeader>
      <partyTradeIdentifier>
        <partyReference href="us"/>
        <tradeId tradeIdScheme="urn:example:trades">SW-1</tradeId>
      </partyTradeIdentifier>
      <tradeDate>2026-01-15</tradeDate>
    </tradeHeader>
    <swaption>
      <buyerPartyReference href="us"/>
      <sellerPartyReference href="them"/>
      <premium>
        <payerPartyReference href="us"/>
        <receiverPartyReference href="them"/>
        <paymentAmount>
          <currency>EUR</currency>
          <amount>400000</amount>
        </paymentAmount>
        <paymentDate>
          <unadjustedDate>2026-01-19</unadjustedDate>
          <dateAdjustments>
            <businessDayConvention>FOLLOWING</businessDayConvention>
            <businessCenters>
              <businessCenter>EUTA</businessCenter>
            </businessCenters>
          </dateAdjustments>
        </paymentDate>
      </premium>
      <bermudaExercise id="exercise">
        <bermudaExerciseDates>
          <relativeDates>
            <periodMultiplier>-5</periodMultiplier>
            <period>D</period>
            <dayType>Business</dayType>
            <businessDayConvention>NONE</businessDayConvention>
            <businessCenters>
              <businessCenter>EUTA</businessCenter>
            </businessCenters>
            <dateRelativeTo href="fixed"/>
          </relativeDates>
        </bermudaExerciseDates>
        <earliestExerciseTime>
          <hourMinuteTime>09:00:00</hourMinuteTime>
          <businessCenter>BEBR</businessCenter>
        </earliestExerciseTime>
        <expirationTime>
          <hourMinuteTime>11:00:00</hourMinuteTime>
          <businessCenter>BEBR</businessCenter>
        </expirationTime>
      </bermudaExercise>
      <swaptionStraddle>false</swaptionStraddle>
      <swap>
        <swapStream>
          <payerPartyReference href="us"/>
          <receiverPartyReference href="them"/>
          <calculationPeriodDates id="fixed">
            <effectiveDate>
              <unadjustedDate>2027-01-20</unadjustedDate>
              <dateAdjustments>
                <businessDayConvention>MODFOLLOWING</businessDayConvention>
                <businessCenters>
                  <businessCenter>EUTA</businessCenter>
                </businessCenters>
              </dateAdjustments>
            </effectiveDate>
            <terminationDate>
              <unadjustedDate>2036-01-20</unadjustedDate>
              <dateAdjustments>
                <businessDayConvention>MODFOLLOWING</businessDayConvention>
                <businessCenters>
                  <businessCenter>EUTA</businessCenter>
                </businessCenters>
              </dateAdjustments>
            </terminationDate>
            <calculationPeriodDatesAdjustments>
              <businessDayConvention>MODFOLLOWING</businessDayConvention>
              <businessCenters>
                <businessCenter>EUTA</businessCenter>
              </businessCenters>
            </calculationPeriodDatesAdjustments>
            <calculationPeriodFrequency>
              <periodMultiplier>12</periodMultiplier>
              <period>M</period>
              <rollConvention>20</rollConvention>
            </calculationPeriodFrequency>
          </calculationPeriodDates>
          <paymentDates>
            <calculationPeriodDatesReference href="fixed"/>
            <paymentFrequency>
              <periodMultiplier>12</periodMultiplier>
              <period>M</period>
            </paymentFrequency>
            <payRelativeTo>CalculationPeriodEndDate</payRelativeTo>
            <paymentDatesAdjustments>
              <businessDayConvention>MODFOLLOWING</businessDayConvention>
              <businessCenters>
                <businessCenter>EUTA</businessCenter>
              </businessCenters>
            </paymentDatesAdjustments>
          </paymentDates>
          <calculationPeriodAmount>
            <calculation>
              <notionalSchedule>
                <notionalStepSchedule>
                  <initialValue>25000000</initialValue>
                  <currency>EUR</currency>
                </notionalStepSchedule>
              </notionalSchedule>
              <fixedRateSchedule>
                <initialValue>0.031</initialValue>
              </fixedRateSchedule>
              <dayCountFraction>30/360</dayCountFraction>
            </calculation>
          </calculationPeriodAmount>
        </swapStream>
        <swapStream>
          <payerPartyReference href="them"/>
          <receiverPartyReference href="us"/>
          <calculationPeriodDates id="floating">
            <effectiveDate>
              <unadjustedDate>2027-01-20</unadjustedDate>
              <dateAdjustments>
                <businessDayConvention>MODFOLLOWING</businessDayConvention>
                <businessCenters>
                  <businessCenter>EUTA</businessCenter>
                </businessCenters>
              </dateAdjustments>
            </effectiveDate>
            <terminationDate>
              <unadjustedDate>2036-01-20</unadjustedDate>
              <dateAdjustments>
                <businessDayConvention>MODFOLLOWING</businessDayConvention>
                <businessCenters>
                  <businessCenter>EUTA</businessCenter>
                </businessCenters>
              </dateAdjustments>
            </terminationDate>
            <calculationPeriodDatesAdjustments>
              <businessDayConvention>MODFOLLOWING</businessDayConvention>
              <businessCenters>
                <businessCenter>EUTA</businessCenter>
              </businessCenters>
            </calculationPeriodDatesAdjustments>
            <calculationPeriodFrequency>
              <periodMultiplier>6</periodMultiplier>
              <period>M</period>
              <rollConvention>20</rollConvention>
            </calculationPeriodFrequency>
          </calculationPeriodDates>
          <paymentDates>
            <calculationPeriodDatesReference href="floating"/>
            <paymentFrequency>
              <periodMultiplier>6</periodMultiplier>
              <period>M</period>
            </paymentFrequency>
            <payRelativeTo>CalculationPeriodEndDate</payRelativeTo>
            <paymentDatesAdjustments>
              <businessDayConvention>MODFOLLOWING</businessDayConvention>
              <businessCenters>
                <businessCenter>EUTA</businessCenter>
              </businessCenters>
            </paymentDatesAdjustments>
          </paymentDates>
          <resetDates id="resets">
            <calculationPeriodDatesReference href="floating"/>
            <resetRelativeTo>CalculationPeriodStartDate</resetRelativeTo>
            <fixingDates>
              <periodMultiplier>-2</periodMultiplier>
              <period>D</period>
              <dayType>Business</dayType>
              <businessDayConvention>NONE</businessDayConvention>
              <businessCenters>
                <businessCenter>EUTA</businessCenter>
              </businessCenters>
              <dateRelativeTo href="resets"/>
            </fixingDates>
            <resetFrequency>
              <periodMultiplier>6</periodMultiplier>
              <period>M</period>
            </resetFrequency>
            <resetDatesAdjustments>
              <businessDayConvention>MODFOLLOWING</businessDayConvention>
              <businessCenters>
                <businessCenter>EUTA</businessCenter>
              </businessCenters>
            </resetDatesAdjustments>
          </resetDates>
          <calculationPeriodAmount>
            <calculation>
              <notionalSchedule>
                <notionalStepSchedule>
                  <initialValue>25000000</initialValue>
                  <currency>EUR</currency>
                </notionalStepSchedule>
              </notionalSchedule>
              <floatingRateCalculation>
                <floatingRateIndex>EUR-EURIBOR</floatingRateIndex>
                <indexTenor>
                  <periodMultiplier>6</periodMultiplier>
                  <period>M</period>
                </indexTenor>
                <spreadSchedule>
                  <initialValue>0.002</initialValue>
                </spreadSchedule>
                <floorRateSchedule>
                  <initialValue>0</initialValue>
                </floorRateSchedule>
              </floatingRateCalculation>
              <dayCountFraction>ACT/360</dayCountFraction>
            </calculation>
          </calculationPeriodAmount>
        </swapStream>
      </swap>
    </swaption>
  </trade>
  <party id="us">
    <partyId>OUR-DESK</partyId>
  </party>
  <party id="them">
    <partyId>DEALER-1</partyId>
  </party>
</dataDocument>
