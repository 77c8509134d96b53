<fix type="FIX" major="4" servicepack="0" minor="4">
  <header>
    <field name="BeginString" required="Y" />
    <field name="BodyLength" required="Y" />
    <field name="MsgType" required="Y" />
    <field name="SenderCompID" required="Y" />
    <field name="TargetCompID" required="Y" />
    <field name="MsgSeqNum" required="Y" />
    <field name="SendingTime" required="Y" />
    <field name="SenderSubID" required="N" />
    <field name="TargetSubID" required="N" />
    <field name="OnBehalfOfCompID" required="N" />
    <field name="OnBehalfOfSubID" required="N" />
    <field name="DeliverToCompID" required="N" />
    <field name="DeliverToSubID" required="N" />
    <field name="SenderLocationID" required="N" />
    <field name="TargetLocationID" required="N" />
    <field name="OnBehalfOfLocationID" required="N" />
    <field name="DeliverToLocationID" required="N" />
    <field name="PossDupFlag" required="N" />
    <field name="PossResend" required="N" />
    <field name="OrigSendingTime" required="N" />
    <field name="MessageEncoding" required="N" />
    <field name="LastMsgSeqNumProcessed" required="N" />
  </header>
  <trailer>
    <field name="SignatureLength" required="N" />
    <field name="Signature" required="N" />
    <field name="CheckSum" required="Y" />
  </trailer>
  <messages>
    <message name="Heartbeat" msgtype="0" msgcat="admin">
      <field name="TestReqID" required="N" />
    </message>
    <message name="TestRequest" msgtype="1" msgcat="admin">
      <field name="TestReqID" required="Y" />
    </message>
    <message name="ResendRequest" msgtype="2" msgcat="admin">
      <field name="BeginSeqNo" required="Y" />
      <field name="EndSeqNo" required="Y" />
    </message>
    <message name="Reject" msgtype="3" msgcat="admin">
      <field name="RefSeqNum" required="Y" />
      <field name="RefTagID" required="N" />
      <field name="RefMsgType" required="N" />
      <field name="SessionRejectReason" required="N" />
      <field name="Text" required="N" />
      <field name="EncodedTextLen" required="N" />
      <field name="EncodedText" required="N" />
    </message>
    <message name="SequenceReset" msgtype="4" msgcat="admin">
      <field name="GapFillFlag" required="N" />
      <field name="NewSeqNo" required="Y" />
    </message>
    <message name="Logout" msgtype="5" msgcat="admin">
      <field name="NextExpectedMsgSeqNum" required="N" />
      <field name="Text" required="N" />
      <field name="EncodedTextLen" required="N" />
      <field name="EncodedText" required="N" />
    </message>
    <message name="Logon" msgtype="A" msgcat="admin">
      <field name="EncryptMethod" required="Y" />
      <field name="HeartBtInt" required="Y" />
      <field name="RawDataLength" required="N" />
      <field name="RawData" required="N" />
      <field name="ResetSeqNumFlag" required="N" />
      <field name="MaxMessageSize" required="N" />
      <field name="TestMessageIndicator" required="N" />
      <field name="Username" required="N" />
      <field name="Password" required="N" />
      <field name="NextExpectedMsgSeqNum" required="N" />
      <field name="Text" required="N" />
      <field name="EncodedTextLen" required="N" />
      <field name="EncodedText" required="N" />
    </message>
    <message name="NewOrderSingle" msgtype="D" msgcat="app">
      <field name="ClOrdID" required="Y" />
      <field name="Side" required="Y" />
      <field name="OrderQty" required="Y" />
      <field name="OrdType" required="Y" />
      <field name="Capacity" required="Y" />
      <field name="OpenClose" required="N" />
      <field name="Symbol" required="Y" />
      <field name="SecurityType" required="N" />
      <field name="MaturityMonthYear" required="N" />
      <field name="MaturityDay" required="N" />
      <field name="MaturityDate" required="N" />
      <field name="PutOrCall" required="N" />
      <field name="CFICode" required="N" />
      <field name="StrikePrice" required="N" />
      <field name="Account" required="N" />
      <field name="Price" required="N" />
      <field name="StopPx" required="N" />
      <field name="TimeInForce" required="N" />
      <field name="ExpireTime" required="N" />
      <field name="SessionEligibility" required="N" />
      <field name="ExecInst" required="N" />
      <field name="MinQty" required="N" />
      <field name="MaxFloor" required="N" />
      <field name="DisplayRange" required="N" />
      <field name="RoutingInst" required="N" />
      <field name="DisplayIndicator" required="N" />
      <field name="PreventMatch" required="N" />
      <field name="AttributedQuote" required="N" />
      <field name="IndexCombo" required="N" />
      <field name="Compression" required="N" />
      <field name="FloorRoutingInst" required="N" />
      <field name="FloorDestination" required="N" />
      <field name="PriceType" required="N" />
      <field name="AuctionID" required="N" />
      <field name="RiskReset" required="N" />
      <field name="HandlInst" required="N" />
      <field name="TransactTime" required="N" />
      <field name="Currency" required="N" />
      <field name="SecurityIDSource" required="N" />
      <field name="SecurityID" required="N" />
      <field name="Issuer" required="N" />
      <field name="SecurityDesc" required="N" />
      <field name="ClientID" required="N" />
      <field name="SecurityExchange" required="N" />
      <field name="ContractMultiplier" required="N" />
      <field name="SecondaryClOrdID" required="N" />
      <group name="NoPartyIDs" required="N">
        <field name="PartyID" required="N" />
        <field name="PartyIDSource" required="N" />
        <field name="PartyRole" required="N" />
      </group>
      <field name="Text" required="N" />
      <field name="EncodedTextLen" required="N" />
      <field name="EncodedText" required="N" />
    </message>
    <message name="NewOrderMultileg" msgtype="AB" msgcat="app">
      <field name="ClOrdID" required="Y" />
      <field name="Side" required="N" />
      <field name="OrderQty" required="Y" />
      <field name="OrdType" required="Y" />
      <field name="Capacity" required="Y" />
      <field name="Symbol" required="N" />
      <field name="SecurityType" required="N" />
      <group name="NoLegs" required="Y">
        <field name="LegRefID" required="Y" />
        <field name="LegSymbol" required="Y" />
        <field name="LegCFICode" required="N" />
        <field name="LegSecurityType" required="N" />
        <field name="LegMaturityDate" required="N" />
        <field name="LegStrikePrice" required="N" />
        <field name="LegRatioQty" required="Y" />
        <field name="LegSide" required="Y" />
        <field name="LegPositionEffect" required="N" />
      </group>
      <field name="Account" required="N" />
      <field name="Price" required="N" />
      <field name="StopPx" required="N" />
      <field name="TimeInForce" required="N" />
      <field name="ExpireTime" required="N" />
      <field name="SessionEligibility" required="N" />
      <field name="ExecInst" required="N" />
      <field name="MinQty" required="N" />
      <field name="MaxFloor" required="N" />
      <field name="DisplayRange" required="N" />
      <field name="RoutingInst" required="N" />
      <field name="DisplayIndicator" required="N" />
      <field name="PreventMatch" required="N" />
      <field name="AttributedQuote" required="N" />
      <field name="IndexCombo" required="N" />
      <field name="Compression" required="N" />
      <field name="FloorRoutingInst" required="N" />
      <field name="FloorDestination" required="N" />
      <field name="PriceType" required="N" />
      <field name="AuctionID" required="N" />
      <field name="RiskReset" required="N" />
      <field name="HandlInst" required="N" />
      <field name="TransactTime" required="N" />
      <field name="Currency" required="N" />
      <field name="SecurityIDSource" required="N" />
      <field name="SecurityID" required="N" />
      <field name="Issuer" required="N" />
      <field name="SecurityDesc" required="N" />
      <field name="ClientID" required="N" />
      <field name="SecurityExchange" required="N" />
      <field name="ContractMultiplier" required="N" />
      <field name="SecondaryClOrdID" required="N" />
      <group name="NoPartyIDs" required="N">
        <field name="PartyID" required="N" />
        <field name="PartyIDSource" required="N" />
        <field name="PartyRole" required="N" />
      </group>
      <field name="Text" required="N" />
      <field name="EncodedTextLen" required="N" />
      <field name="EncodedText" required="N" />
    </message>
    <message name="OrderCancelRequest" msgtype="F" msgcat="app">
      <field name="ClOrdID" required="Y" />
      <field name="OrigClOrdID" required="N" />
      <field name="OrderQty" required="N" />
      <field name="MassCancelInst" required="N" />
      <field name="MassCancelID" required="N" />
      <field name="OrderID" required="N" />
      <field name="Side" required="N" />
      <field name="OrdType" required="N" />
      <field name="Capacity" required="N" />
      <field name="OpenClose" required="N" />
      <field name="Symbol" required="N" />
      <field name="SecurityType" required="N" />
      <field name="MaturityMonthYear" required="N" />
      <field name="MaturityDay" required="N" />
      <field name="MaturityDate" required="N" />
      <field name="PutOrCall" required="N" />
      <field name="CFICode" required="N" />
      <field name="StrikePrice" required="N" />
      <group name="NoLegs" required="N">
        <field name="LegRefID" required="Y" />
        <field name="LegSymbol" required="Y" />
        <field name="LegCFICode" required="N" />
        <field name="LegSecurityType" required="N" />
        <field name="LegMaturityDate" required="N" />
        <field name="LegStrikePrice" required="N" />
        <field name="LegRatioQty" required="Y" />
        <field name="LegSide" required="Y" />
        <field name="LegPositionEffect" required="N" />
      </group>
      <field name="Account" required="N" />
      <field name="Price" required="N" />
      <field name="StopPx" required="N" />
      <field name="TimeInForce" required="N" />
      <field name="ExpireTime" required="N" />
      <field name="SessionEligibility" required="N" />
      <field name="ExecInst" required="N" />
      <field name="MinQty" required="N" />
      <field name="MaxFloor" required="N" />
      <field name="DisplayRange" required="N" />
      <field name="RoutingInst" required="N" />
      <field name="DisplayIndicator" required="N" />
      <field name="PreventMatch" required="N" />
      <field name="AttributedQuote" required="N" />
      <field name="IndexCombo" required="N" />
      <field name="Compression" required="N" />
      <field name="FloorRoutingInst" required="N" />
      <field name="FloorDestination" required="N" />
      <field name="PriceType" required="N" />
      <field name="AuctionID" required="N" />
      <field name="HandlInst" required="N" />
      <field name="TransactTime" required="N" />
      <field name="Currency" required="N" />
      <field name="SecurityIDSource" required="N" />
      <field name="SecurityID" required="N" />
      <field name="Issuer" required="N" />
      <field name="SecurityDesc" required="N" />
      <field name="ClientID" required="N" />
      <field name="SecurityExchange" required="N" />
      <field name="ContractMultiplier" required="N" />
      <field name="SecondaryClOrdID" required="N" />
      <group name="NoPartyIDs" required="N">
        <field name="PartyID" required="N" />
        <field name="PartyIDSource" required="N" />
        <field name="PartyRole" required="N" />
      </group>
      <field name="Text" required="N" />
      <field name="EncodedTextLen" required="N" />
      <field name="EncodedText" required="N" />
    </message>
    <message name="OrderCancelReplaceRequest" msgtype="G" msgcat="app">
      <field name="ClOrdID" required="Y" />
      <field name="OrigClOrdID" required="Y" />
      <field name="OrderQty" required="Y" />
      <field name="RiskReset" required="N" />
      <field name="OrderID" required="N" />
      <field name="Side" required="N" />
      <field name="OrdType" required="N" />
      <field name="Capacity" required="N" />
      <field name="OpenClose" required="N" />
      <field name="Symbol" required="N" />
      <field name="SecurityType" required="N" />
      <field name="MaturityMonthYear" required="N" />
      <field name="MaturityDay" required="N" />
      <field name="MaturityDate" required="N" />
      <field name="PutOrCall" required="N" />
      <field name="CFICode" required="N" />
      <field name="StrikePrice" required="N" />
      <group name="NoLegs" required="N">
        <field name="LegRefID" required="Y" />
        <field name="LegSymbol" required="Y" />
        <field name="LegCFICode" required="N" />
        <field name="LegSecurityType" required="N" />
        <field name="LegMaturityDate" required="N" />
        <field name="LegStrikePrice" required="N" />
        <field name="LegRatioQty" required="Y" />
        <field name="LegSide" required="Y" />
        <field name="LegPositionEffect" required="N" />
      </group>
      <field name="Account" required="N" />
      <field name="Price" required="N" />
      <field name="StopPx" required="N" />
      <field name="TimeInForce" required="N" />
      <field name="ExpireTime" required="N" />
      <field name="SessionEligibility" required="N" />
      <field name="ExecInst" required="N" />
      <field name="MinQty" required="N" />
      <field name="MaxFloor" required="N" />
      <field name="DisplayRange" required="N" />
      <field name="RoutingInst" required="N" />
      <field name="DisplayIndicator" required="N" />
      <field name="PreventMatch" required="N" />
      <field name="AttributedQuote" required="N" />
      <field name="IndexCombo" required="N" />
      <field name="Compression" required="N" />
      <field name="FloorRoutingInst" required="N" />
      <field name="FloorDestination" required="N" />
      <field name="PriceType" required="N" />
      <field name="AuctionID" required="N" />
      <field name="HandlInst" required="N" />
      <field name="TransactTime" required="N" />
      <field name="Currency" required="N" />
      <field name="SecurityIDSource" required="N" />
      <field name="SecurityID" required="N" />
      <field name="Issuer" required="N" />
      <field name="SecurityDesc" required="N" />
      <field name="ClientID" required="N" />
      <field name="SecurityExchange" required="N" />
      <field name="ContractMultiplier" required="N" />
      <field name="SecondaryClOrdID" required="N" />
      <group name="NoPartyIDs" required="N">
        <field name="PartyID" required="N" />
        <field name="PartyIDSource" required="N" />
        <field name="PartyRole" required="N" />
      </group>
      <field name="Text" required="N" />
      <field name="EncodedTextLen" required="N" />
      <field name="EncodedText" required="N" />
    </message>
    <message name="OrderStatusRequest" msgtype="H" msgcat="app">
      <field name="ClOrdID" required="Y" />
      <field name="OrderQty" required="N" />
      <field name="OrdStatusReqID" required="N" />
      <field name="OrderID" required="N" />
      <field name="Side" required="N" />
      <field name="OrdType" required="N" />
      <field name="Capacity" required="N" />
      <field name="OpenClose" required="N" />
      <field name="Symbol" required="N" />
      <field name="SecurityType" required="N" />
      <field name="MaturityMonthYear" required="N" />
      <field name="MaturityDay" required="N" />
      <field name="MaturityDate" required="N" />
      <field name="PutOrCall" required="N" />
      <field name="CFICode" required="N" />
      <field name="StrikePrice" required="N" />
      <group name="NoLegs" required="N">
        <field name="LegRefID" required="Y" />
        <field name="LegSymbol" required="Y" />
        <field name="LegCFICode" required="N" />
        <field name="LegSecurityType" required="N" />
        <field name="LegMaturityDate" required="N" />
        <field name="LegStrikePrice" required="N" />
        <field name="LegRatioQty" required="Y" />
        <field name="LegSide" required="Y" />
        <field name="LegPositionEffect" required="N" />
      </group>
      <field name="Account" required="N" />
      <field name="Price" required="N" />
      <field name="StopPx" required="N" />
      <field name="TimeInForce" required="N" />
      <field name="ExpireTime" required="N" />
      <field name="SessionEligibility" required="N" />
      <field name="ExecInst" required="N" />
      <field name="MinQty" required="N" />
      <field name="MaxFloor" required="N" />
      <field name="DisplayRange" required="N" />
      <field name="RoutingInst" required="N" />
      <field name="DisplayIndicator" required="N" />
      <field name="PreventMatch" required="N" />
      <field name="AttributedQuote" required="N" />
      <field name="IndexCombo" required="N" />
      <field name="Compression" required="N" />
      <field name="FloorRoutingInst" required="N" />
      <field name="FloorDestination" required="N" />
      <field name="PriceType" required="N" />
      <field name="AuctionID" required="N" />
      <field name="HandlInst" required="N" />
      <field name="TransactTime" required="N" />
      <field name="Currency" required="N" />
      <field name="SecurityIDSource" required="N" />
      <field name="SecurityID" required="N" />
      <field name="Issuer" required="N" />
      <field name="SecurityDesc" required="N" />
      <field name="ClientID" required="N" />
      <field name="SecurityExchange" required="N" />
      <field name="ContractMultiplier" required="N" />
      <field name="SecondaryClOrdID" required="N" />
      <group name="NoPartyIDs" required="N">
        <field name="PartyID" required="N" />
        <field name="PartyIDSource" required="N" />
        <field name="PartyRole" required="N" />
      </group>
      <field name="Text" required="N" />
      <field name="EncodedTextLen" required="N" />
      <field name="EncodedText" required="N" />
    </message>
    <message name="ExecutionReport" msgtype="8" msgcat="app">
      <field name="OrderID" required="Y" />
      <field name="ClOrdID" required="Y" />
      <field name="OrigClOrdID" required="N" />
      <field name="ExecID" required="Y" />
      <field name="ExecRefID" required="N" />
      <field name="ClientID" required="N" />
      <field name="ExecType" required="Y" />
      <field name="OrdStatus" required="Y" />
      <field name="OrdRejReason" required="N" />
      <field name="OrdStatusReqID" required="N" />
      <field name="Account" required="N" />
      <field name="Symbol" required="Y" />
      <field name="SecurityType" required="N" />
      <field name="MaturityMonthYear" required="N" />
      <field name="MaturityDay" required="N" />
      <field name="MaturityDate" required="N" />
      <field name="PutOrCall" required="N" />
      <field name="CFICode" required="N" />
      <field name="StrikePrice" required="N" />
      <field name="MultiLegReportingType" required="N" />
      <field name="LegRefID" required="N" />
      <group name="NoLegs" required="N">
        <field name="LegRefID" required="Y" />
        <field name="LegSymbol" required="Y" />
        <field name="LegCFICode" required="N" />
        <field name="LegSecurityType" required="N" />
        <field name="LegMaturityDate" required="N" />
        <field name="LegStrikePrice" required="N" />
        <field name="LegRatioQty" required="Y" />
        <field name="LegSide" required="Y" />
        <field name="LegPositionEffect" required="N" />
      </group>
      <field name="Side" required="Y" />
      <field name="OrderQty" required="N" />
      <field name="OrdType" required="N" />
      <field name="Price" required="N" />
      <field name="StopPx" required="N" />
      <field name="TimeInForce" required="N" />
      <field name="ExpireTime" required="N" />
      <field name="LastQty" required="N" />
      <field name="LastPx" required="N" />
      <field name="TradeDate" required="N" />
      <field name="TradingSessionID" required="N" />
      <field name="TradeLiquidityIndicator" required="N" />
      <field name="TrdMatchID" required="N" />
      <field name="QuoteID" required="N" />
      <field name="CrossID" required="N" />
      <field name="AttributedQuote" required="N" />
      <field name="Compression" required="N" />
      <field name="ExecRestatementReason" required="N" />
      <field name="WorkingPrice" required="N" />
      <field name="MassCancelID" required="N" />
      <field name="CancelledOrderCount" required="N" />
      <field name="CumQty" required="Y" />
      <field name="LeavesQty" required="Y" />
      <field name="AvgPx" required="Y" />
      <field name="TransactTime" required="Y" />
      <field name="Text" required="N" />
    </message>
    <message name="OrderCancelReject" msgtype="9" msgcat="app">
      <field name="OrderID" required="Y" />
      <field name="ClOrdID" required="Y" />
      <field name="OrigClOrdID" required="Y" />
      <field name="OrdStatus" required="Y" />
      <field name="CxlRejResponseTo" required="Y" />
      <field name="CxlRejReason" required="Y" />
      <field name="ClientID" required="N" />
      <field name="Account" required="N" />
      <field name="TransactTime" required="Y" />
      <field name="Text" required="Y" />
    </message>
    <message name="NewOrderCross" msgtype="s" msgcat="app">
      <field name="CrossID" required="Y" />
      <field name="CrossType" required="Y" />
      <field name="CrossPrioritization" required="Y" />
      <group name="NoSides" required="Y">
        <field name="Side" required="Y" />
        <field name="ClOrdID" required="Y" />
        <field name="Account" required="N" />
        <field name="OrderQty" required="Y" />
        <field name="Capacity" required="Y" />
        <field name="OpenClose" required="N" />
      </group>
      <field name="OrdType" required="Y" />
      <field name="Symbol" required="Y" />
      <field name="RiskReset" required="N" />
      <field name="SecurityType" required="N" />
      <field name="MaturityMonthYear" required="N" />
      <field name="MaturityDay" required="N" />
      <field name="MaturityDate" required="N" />
      <field name="PutOrCall" required="N" />
      <field name="CFICode" required="N" />
      <field name="StrikePrice" required="N" />
      <field name="Price" required="N" />
      <field name="StopPx" required="N" />
      <field name="TimeInForce" required="N" />
      <field name="ExpireTime" required="N" />
      <field name="SessionEligibility" required="N" />
      <field name="ExecInst" required="N" />
      <field name="MinQty" required="N" />
      <field name="MaxFloor" required="N" />
      <field name="DisplayRange" required="N" />
      <field name="RoutingInst" required="N" />
      <field name="DisplayIndicator" required="N" />
      <field name="PreventMatch" required="N" />
      <field name="AttributedQuote" required="N" />
      <field name="IndexCombo" required="N" />
      <field name="Compression" required="N" />
      <field name="FloorRoutingInst" required="N" />
      <field name="FloorDestination" required="N" />
      <field name="PriceType" required="N" />
      <field name="AuctionID" required="N" />
      <field name="HandlInst" required="N" />
      <field name="TransactTime" required="N" />
      <field name="Currency" required="N" />
      <field name="SecurityIDSource" required="N" />
      <field name="SecurityID" required="N" />
      <field name="Issuer" required="N" />
      <field name="SecurityDesc" required="N" />
      <field name="ClientID" required="N" />
      <field name="SecurityExchange" required="N" />
      <field name="ContractMultiplier" required="N" />
      <field name="SecondaryClOrdID" required="N" />
      <group name="NoPartyIDs" required="N">
        <field name="PartyID" required="N" />
        <field name="PartyIDSource" required="N" />
        <field name="PartyRole" required="N" />
      </group>
      <field name="Text" required="N" />
      <field name="EncodedTextLen" required="N" />
      <field name="EncodedText" required="N" />
    </message>
    <message name="NewOrderCrossMultileg" msgtype="As" msgcat="app">
      <field name="CrossID" required="Y" />
      <field name="CrossType" required="Y" />
      <field name="CrossPrioritization" required="Y" />
      <group name="NoSides" required="Y">
        <field name="Side" required="Y" />
        <field name="ClOrdID" required="Y" />
        <field name="Account" required="N" />
        <field name="OrderQty" required="Y" />
        <field name="Capacity" required="Y" />
        <field name="OpenClose" required="N" />
      </group>
      <field name="OrdType" required="Y" />
      <field name="Symbol" required="N" />
      <field name="RiskReset" required="N" />
      <field name="SecurityType" required="N" />
      <group name="NoLegs" required="Y">
        <field name="LegRefID" required="Y" />
        <field name="LegSymbol" required="Y" />
        <field name="LegCFICode" required="N" />
        <field name="LegSecurityType" required="N" />
        <field name="LegMaturityDate" required="N" />
        <field name="LegStrikePrice" required="N" />
        <field name="LegRatioQty" required="Y" />
        <field name="LegSide" required="Y" />
        <field name="LegPositionEffect" required="N" />
      </group>
      <field name="Price" required="N" />
      <field name="StopPx" required="N" />
      <field name="TimeInForce" required="N" />
      <field name="ExpireTime" required="N" />
      <field name="SessionEligibility" required="N" />
      <field name="ExecInst" required="N" />
      <field name="MinQty" required="N" />
      <field name="MaxFloor" required="N" />
      <field name="DisplayRange" required="N" />
      <field name="RoutingInst" required="N" />
      <field name="DisplayIndicator" required="N" />
      <field name="PreventMatch" required="N" />
      <field name="AttributedQuote" required="N" />
      <field name="IndexCombo" required="N" />
      <field name="Compression" required="N" />
      <field name="FloorRoutingInst" required="N" />
      <field name="FloorDestination" required="N" />
      <field name="PriceType" required="N" />
      <field name="AuctionID" required="N" />
      <field name="HandlInst" required="N" />
      <field name="TransactTime" required="N" />
      <field name="Currency" required="N" />
      <field name="SecurityIDSource" required="N" />
      <field name="SecurityID" required="N" />
      <field name="Issuer" required="N" />
      <field name="SecurityDesc" required="N" />
      <field name="ClientID" required="N" />
      <field name="SecurityExchange" required="N" />
      <field name="ContractMultiplier" required="N" />
      <field name="SecondaryClOrdID" required="N" />
      <group name="NoPartyIDs" required="N">
        <field name="PartyID" required="N" />
        <field name="PartyIDSource" required="N" />
        <field name="PartyRole" required="N" />
      </group>
      <field name="Text" required="N" />
      <field name="EncodedTextLen" required="N" />
      <field name="EncodedText" required="N" />
    </message>
    <message name="MassQuote" msgtype="i" msgcat="app">
      <field name="QuoteID" required="Y" />
      <field name="QuoteResponseLevel" required="N" />
      <field name="DefBidSize" required="N" />
      <field name="DefOfferSize" required="N" />
      <field name="Account" required="N" />
      <field name="Capacity" required="N" />
      <field name="OpenClose" required="N" />
      <field name="TimeInForce" required="N" />
      <field name="ExpireTime" required="N" />
      <field name="SessionEligibility" required="N" />
      <field name="RoutingInst" required="N" />
      <field name="DisplayIndicator" required="N" />
      <field name="PreventMatch" required="N" />
      <field name="AttributedQuote" required="N" />
      <field name="RiskReset" required="N" />
      <group name="NoQuoteSets" required="Y">
        <field name="QuoteSetID" required="Y" />
        <field name="UnderlyingSymbol" required="N" />
        <field name="TotNoQuoteEntries" required="N" />
        <group name="NoQuoteEntries" required="Y">
          <field name="QuoteEntryID" required="Y" />
          <field name="Symbol" required="Y" />
          <field name="SecurityType" required="N" />
          <field name="MaturityMonthYear" required="N" />
          <field name="MaturityDay" required="N" />
          <field name="MaturityDate" required="N" />
          <field name="PutOrCall" required="N" />
          <field name="CFICode" required="N" />
          <field name="StrikePrice" required="N" />
          <field name="BidPx" required="N" />
          <field name="OfferPx" required="N" />
          <field name="BidSize" required="N" />
          <field name="OfferSize" required="N" />
        </group>
      </group>
      <field name="HandlInst" required="N" />
      <field name="TransactTime" required="N" />
      <field name="Currency" required="N" />
      <field name="SecurityIDSource" required="N" />
      <field name="SecurityID" required="N" />
      <field name="Issuer" required="N" />
      <field name="SecurityDesc" required="N" />
      <field name="ClientID" required="N" />
      <field name="SecurityExchange" required="N" />
      <field name="ContractMultiplier" required="N" />
      <field name="SecondaryClOrdID" required="N" />
      <group name="NoPartyIDs" required="N">
        <field name="PartyID" required="N" />
        <field name="PartyIDSource" required="N" />
        <field name="PartyRole" required="N" />
      </group>
      <field name="Text" required="N" />
      <field name="EncodedTextLen" required="N" />
      <field name="EncodedText" required="N" />
    </message>
    <message name="QuoteCancel" msgtype="Z" msgcat="app">
      <field name="QuoteID" required="Y" />
      <field name="QuoteCancelType" required="Y" />
      <field name="QuoteResponseLevel" required="N" />
      <group name="NoQuoteEntries" required="N">
        <field name="Symbol" required="Y" />
        <field name="SecurityType" required="N" />
        <field name="MaturityMonthYear" required="N" />
        <field name="MaturityDay" required="N" />
        <field name="MaturityDate" required="N" />
        <field name="PutOrCall" required="N" />
        <field name="CFICode" required="N" />
        <field name="StrikePrice" required="N" />
        <field name="UnderlyingSymbol" required="N" />
      </group>
      <field name="HandlInst" required="N" />
      <field name="TransactTime" required="N" />
      <field name="Currency" required="N" />
      <field name="SecurityIDSource" required="N" />
      <field name="SecurityID" required="N" />
      <field name="Issuer" required="N" />
      <field name="SecurityDesc" required="N" />
      <field name="ClientID" required="N" />
      <field name="SecurityExchange" required="N" />
      <field name="ContractMultiplier" required="N" />
      <field name="SecondaryClOrdID" required="N" />
      <group name="NoPartyIDs" required="N">
        <field name="PartyID" required="N" />
        <field name="PartyIDSource" required="N" />
        <field name="PartyRole" required="N" />
      </group>
      <field name="Text" required="N" />
      <field name="EncodedTextLen" required="N" />
      <field name="EncodedText" required="N" />
    </message>
    <message name="MassQuoteAcknowledgement" msgtype="b" msgcat="app">
      <field name="QuoteID" required="Y" />
      <field name="QuoteStatus" required="Y" />
      <field name="Text" required="N" />
      <group name="NoQuoteSets" required="N">
        <field name="QuoteSetID" required="Y" />
        <group name="NoQuoteEntries" required="Y">
          <field name="QuoteEntryID" required="Y" />
          <field name="Side" required="Y" />
          <field name="Text" required="Y" />
        </group>
      </group>
    </message>
    <message name="QuoteRequest" msgtype="R" msgcat="app">
      <field name="QuoteReqID" required="Y" />
      <field name="AuctionID" required="Y" />
      <field name="AuctionType" required="Y" />
      <field name="ExecBroker" required="N" />
      <group name="NoRelatedSym" required="Y">
        <field name="Symbol" required="Y" />
        <field name="SecurityType" required="N" />
        <field name="MaturityMonthYear" required="N" />
        <field name="MaturityDay" required="N" />
        <field name="MaturityDate" required="N" />
        <field name="PutOrCall" required="N" />
        <field name="CFICode" required="N" />
        <field name="StrikePrice" required="N" />
        <group name="NoLegs" required="N">
          <field name="LegRefID" required="Y" />
          <field name="LegSymbol" required="Y" />
          <field name="LegCFICode" required="N" />
          <field name="LegSecurityType" required="N" />
          <field name="LegMaturityDate" required="N" />
          <field name="LegStrikePrice" required="N" />
          <field name="LegRatioQty" required="Y" />
          <field name="LegSide" required="Y" />
          <field name="LegPositionEffect" required="N" />
        </group>
        <field name="Side" required="Y" />
        <field name="OrderQty" required="Y" />
        <field name="Price" required="N" />
        <field name="Capacity" required="Y" />
        <field name="ExpireTime" required="Y" />
        <field name="TransactTime" required="Y" />
      </group>
    </message>
    <message name="TradingSessionStatus" msgtype="h" msgcat="app">
      <field name="TradingSessionID" required="Y" />
      <field name="TradSesStatus" required="Y" />
      <field name="TradeDate" required="Y" />
      <field name="TradingSessionSubID" required="N" />
      <field name="Symbol" required="N" />
      <field name="UnsolicitedIndicator" required="Y" />
      <field name="TransactTime" required="Y" />
    </message>
    <message name="BusinessMessageReject" msgtype="j" msgcat="app">
      <field name="RefSeqNum" required="N" />
      <field name="RefMsgType" required="Y" />
      <field name="BusinessRejectRefID" required="N" />
      <field name="BusinessRejectReason" required="Y" />
      <field name="Text" required="N" />
      <field name="EncodedTextLen" required="N" />
      <field name="EncodedText" required="N" />
    </message>
  </messages>
  <components />
  <fields>
    <field number="1" name="Account" type="STRING" />
    <field number="6" name="AvgPx" type="PRICE" />
    <field number="7" name="BeginSeqNo" type="INT" />
    <field number="8" name="BeginString" type="STRING" />
    <field number="9" name="BodyLength" type="INT" />
    <field number="10" name="CheckSum" type="STRING" />
    <field number="11" name="ClOrdID" type="STRING" />
    <field number="14" name="CumQty" type="QTY" />
    <field number="15" name="Currency" type="CURRENCY" />
    <field number="16" name="EndSeqNo" type="INT" />
    <field number="17" name="ExecID" type="STRING" />
    <field number="18" name="ExecInst" type="STRING" />
    <field number="19" name="ExecRefID" type="STRING" />
    <field number="21" name="HandlInst" type="CHAR">
      <value enum="1" description="AUTOMATED_PRIVATE" />
      <value enum="2" description="AUTOMATED_PUBLIC" />
      <value enum="3" description="MANUAL" />
    </field>
    <field number="22" name="SecurityIDSource" type="STRING" />
    <field number="31" name="LastPx" type="PRICE" />
    <field number="32" name="LastQty" type="QTY" />
    <field number="34" name="MsgSeqNum" type="INT" />
    <field number="35" name="MsgType" type="STRING">
      <value enum="0" description="Heartbeat" />
      <value enum="1" description="TestRequest" />
      <value enum="2" description="ResendRequest" />
      <value enum="3" description="Reject" />
      <value enum="4" description="SequenceReset" />
      <value enum="5" description="Logout" />
      <value enum="A" description="Logon" />
      <value enum="D" description="NewOrderSingle" />
      <value enum="AB" description="NewOrderMultileg" />
      <value enum="F" description="OrderCancelRequest" />
      <value enum="G" description="OrderCancelReplaceRequest" />
      <value enum="H" description="OrderStatusRequest" />
      <value enum="8" description="ExecutionReport" />
      <value enum="9" description="OrderCancelReject" />
      <value enum="s" description="NewOrderCross" />
      <value enum="As" description="NewOrderCrossMultileg" />
      <value enum="i" description="MassQuote" />
      <value enum="Z" description="QuoteCancel" />
      <value enum="b" description="MassQuoteAcknowledgement" />
      <value enum="R" description="QuoteRequest" />
      <value enum="h" description="TradingSessionStatus" />
      <value enum="j" description="BusinessMessageReject" />
      <value enum="6" description="NotServed_6" />
      <value enum="7" description="NotServed_7" />
      <value enum="B" description="NotServed_B" />
      <value enum="C" description="NotServed_C" />
      <value enum="E" description="NotServed_E" />
      <value enum="J" description="NotServed_J" />
      <value enum="K" description="NotServed_K" />
      <value enum="L" description="NotServed_L" />
      <value enum="M" description="NotServed_M" />
      <value enum="N" description="NotServed_N" />
      <value enum="P" description="NotServed_P" />
      <value enum="Q" description="NotServed_Q" />
      <value enum="S" description="NotServed_S" />
      <value enum="T" description="NotServed_T" />
      <value enum="V" description="NotServed_V" />
      <value enum="W" description="NotServed_W" />
      <value enum="X" description="NotServed_X" />
      <value enum="Y" description="NotServed_Y" />
      <value enum="a" description="NotServed_a" />
      <value enum="c" description="NotServed_c" />
      <value enum="d" description="NotServed_d" />
      <value enum="e" description="NotServed_e" />
      <value enum="f" description="NotServed_f" />
      <value enum="g" description="NotServed_g" />
      <value enum="k" description="NotServed_k" />
      <value enum="l" description="NotServed_l" />
      <value enum="m" description="NotServed_m" />
      <value enum="n" description="NotServed_n" />
      <value enum="o" description="NotServed_o" />
      <value enum="p" description="NotServed_p" />
      <value enum="q" description="NotServed_q" />
      <value enum="r" description="NotServed_r" />
      <value enum="t" description="NotServed_t" />
      <value enum="u" description="NotServed_u" />
      <value enum="v" description="NotServed_v" />
      <value enum="w" description="NotServed_w" />
      <value enum="x" description="NotServed_x" />
      <value enum="y" description="NotServed_y" />
      <value enum="z" description="NotServed_z" />
      <value enum="AA" description="NotServed_AA" />
      <value enum="AC" description="NotServed_AC" />
      <value enum="AD" description="NotServed_AD" />
      <value enum="AE" description="NotServed_AE" />
      <value enum="AF" description="NotServed_AF" />
      <value enum="AG" description="NotServed_AG" />
      <value enum="AH" description="NotServed_AH" />
      <value enum="AI" description="NotServed_AI" />
      <value enum="AJ" description="NotServed_AJ" />
      <value enum="AK" description="NotServed_AK" />
      <value enum="AL" description="NotServed_AL" />
      <value enum="AM" description="NotServed_AM" />
      <value enum="AN" description="NotServed_AN" />
      <value enum="AO" description="NotServed_AO" />
      <value enum="AP" description="NotServed_AP" />
      <value enum="AQ" description="NotServed_AQ" />
      <value enum="AR" description="NotServed_AR" />
      <value enum="AS" description="NotServed_AS" />
      <value enum="AT" description="NotServed_AT" />
      <value enum="AU" description="NotServed_AU" />
      <value enum="AV" description="NotServed_AV" />
      <value enum="AW" description="NotServed_AW" />
      <value enum="AX" description="NotServed_AX" />
      <value enum="AY" description="NotServed_AY" />
      <value enum="AZ" description="NotServed_AZ" />
      <value enum="BA" description="NotServed_BA" />
      <value enum="BB" description="NotServed_BB" />
      <value enum="BC" description="NotServed_BC" />
      <value enum="BD" description="NotServed_BD" />
      <value enum="BE" description="NotServed_BE" />
      <value enum="BF" description="NotServed_BF" />
      <value enum="BG" description="NotServed_BG" />
      <value enum="BH" description="NotServed_BH" />
    </field>
    <field number="36" name="NewSeqNo" type="INT" />
    <field number="37" name="OrderID" type="STRING" />
    <field number="38" name="OrderQty" type="QTY" />
    <field number="39" name="OrdStatus" type="CHAR">
      <value enum="0" description="NEW" />
      <value enum="1" description="PARTIALLY_FILLED" />
      <value enum="2" description="FILLED" />
      <value enum="4" description="CANCELED" />
      <value enum="6" description="PENDING_CANCEL" />
      <value enum="8" description="REJECTED" />
      <value enum="A" description="PENDING_NEW" />
      <value enum="E" description="PENDING_REPLACE" />
    </field>
    <field number="40" name="OrdType" type="CHAR">
      <value enum="1" description="MARKET" />
      <value enum="2" description="LIMIT" />
      <value enum="3" description="STOP" />
      <value enum="4" description="STOP_LIMIT" />
    </field>
    <field number="41" name="OrigClOrdID" type="STRING" />
    <field number="43" name="PossDupFlag" type="BOOLEAN" />
    <field number="44" name="Price" type="PRICE" />
    <field number="45" name="RefSeqNum" type="INT" />
    <field number="47" name="Capacity" type="CHAR">
      <value enum="C" description="CUSTOMER" />
      <value enum="U" description="PROFESSIONAL" />
      <value enum="F" description="FIRM" />
      <value enum="B" description="BROKER_DEALER" />
      <value enum="M" description="MARKET_MAKER" />
      <value enum="N" description="AWAY_MARKET_MAKER" />
      <value enum="J" description="JOINT_BACK_OFFICE" />
      <value enum="L" description="AFFILIATE" />
    </field>
    <field number="48" name="SecurityID" type="STRING" />
    <field number="49" name="SenderCompID" type="STRING" />
    <field number="50" name="SenderSubID" type="STRING" />
    <field number="52" name="SendingTime" type="UTCTIMESTAMP" />
    <field number="54" name="Side" type="CHAR">
      <value enum="1" description="BUY" />
      <value enum="2" description="SELL" />
    </field>
    <field number="55" name="Symbol" type="STRING" />
    <field number="56" name="TargetCompID" type="STRING" />
    <field number="57" name="TargetSubID" type="STRING" />
    <field number="58" name="Text" type="STRING" />
    <field number="59" name="TimeInForce" type="CHAR">
      <value enum="0" description="DAY" />
      <value enum="1" description="GOOD_TILL_CANCEL" />
      <value enum="2" description="AT_THE_OPENING" />
      <value enum="3" description="IMMEDIATE_OR_CANCEL" />
      <value enum="4" description="FILL_OR_KILL" />
      <value enum="6" description="GOOD_TILL_DATE" />
      <value enum="7" description="AT_THE_CLOSE" />
    </field>
    <field number="60" name="TransactTime" type="UTCTIMESTAMP" />
    <field number="75" name="TradeDate" type="LOCALMKTDATE" />
    <field number="76" name="ExecBroker" type="STRING" />
    <field number="77" name="OpenClose" type="CHAR">
      <value enum="O" description="OPEN" />
      <value enum="C" description="CLOSE" />
    </field>
    <field number="89" name="Signature" type="DATA" />
    <field number="93" name="SignatureLength" type="LENGTH" />
    <field number="95" name="RawDataLength" type="LENGTH" />
    <field number="96" name="RawData" type="DATA" />
    <field number="97" name="PossResend" type="BOOLEAN" />
    <field number="98" name="EncryptMethod" type="INT">
      <value enum="0" description="NONE" />
    </field>
    <field number="99" name="StopPx" type="PRICE" />
    <field number="102" name="CxlRejReason" type="INT">
      <value enum="0" description="TOO_LATE_TO_CANCEL" />
      <value enum="1" description="UNKNOWN_ORDER" />
      <value enum="2" description="EXCHANGE_OPTION" />
    </field>
    <field number="103" name="OrdRejReason" type="INT">
      <value enum="0" description="EXCHANGE_OPTION" />
      <value enum="1" description="UNKNOWN_SYMBOL" />
      <value enum="2" description="EXCHANGE_CLOSED" />
      <value enum="4" description="TOO_LATE_TO_ENTER" />
      <value enum="5" description="UNKNOWN_ORDER" />
      <value enum="6" description="DUPLICATE_ORDER" />
    </field>
    <field number="106" name="Issuer" type="STRING" />
    <field number="107" name="SecurityDesc" type="STRING" />
    <field number="108" name="HeartBtInt" type="INT" />
    <field number="109" name="ClientID" type="STRING" />
    <field number="110" name="MinQty" type="QTY" />
    <field number="111" name="MaxFloor" type="QTY" />
    <field number="112" name="TestReqID" type="STRING" />
    <field number="115" name="OnBehalfOfCompID" type="STRING" />
    <field number="116" name="OnBehalfOfSubID" type="STRING" />
    <field number="117" name="QuoteID" type="STRING" />
    <field number="122" name="OrigSendingTime" type="UTCTIMESTAMP" />
    <field number="123" name="GapFillFlag" type="BOOLEAN" />
    <field number="126" name="ExpireTime" type="UTCTIMESTAMP" />
    <field number="128" name="DeliverToCompID" type="STRING" />
    <field number="129" name="DeliverToSubID" type="STRING" />
    <field number="131" name="QuoteReqID" type="STRING" />
    <field number="132" name="BidPx" type="PRICE" />
    <field number="133" name="OfferPx" type="PRICE" />
    <field number="134" name="BidSize" type="QTY" />
    <field number="135" name="OfferSize" type="QTY" />
    <field number="141" name="ResetSeqNumFlag" type="BOOLEAN" />
    <field number="142" name="SenderLocationID" type="STRING" />
    <field number="143" name="TargetLocationID" type="STRING" />
    <field number="144" name="OnBehalfOfLocationID" type="STRING" />
    <field number="145" name="DeliverToLocationID" type="STRING" />
    <field number="146" name="NoRelatedSym" type="NUMINGROUP" />
    <field number="150" name="ExecType" type="CHAR">
      <value enum="0" description="NEW" />
      <value enum="4" description="CANCELED" />
      <value enum="5" description="REPLACED" />
      <value enum="6" description="PENDING_CANCEL" />
      <value enum="8" description="REJECTED" />
      <value enum="A" description="PENDING_NEW" />
      <value enum="D" description="RESTATED" />
      <value enum="E" description="PENDING_REPLACE" />
      <value enum="F" description="TRADE" />
      <value enum="G" description="TRADE_CORRECT" />
      <value enum="H" description="TRADE_CANCEL" />
      <value enum="I" description="ORDER_STATUS" />
      <value enum="M" description="MASS_CANCEL_COMPLETE" />
    </field>
    <field number="151" name="LeavesQty" type="QTY" />
    <field number="167" name="SecurityType" type="STRING">
      <value enum="OPT" description="OPTION" />
      <value enum="MLEG" description="MULTILEG" />
    </field>
    <field number="200" name="MaturityMonthYear" type="MONTHYEAR" />
    <field number="201" name="PutOrCall" type="INT">
      <value enum="0" description="PUT" />
      <value enum="1" description="CALL" />
    </field>
    <field number="202" name="StrikePrice" type="PRICE" />
    <field number="205" name="MaturityDay" type="DAYOFMONTH" />
    <field number="207" name="SecurityExchange" type="EXCHANGE" />
    <field number="231" name="ContractMultiplier" type="FLOAT" />
    <field number="293" name="DefBidSize" type="QTY" />
    <field number="294" name="DefOfferSize" type="QTY" />
    <field number="295" name="NoQuoteEntries" type="NUMINGROUP" />
    <field number="296" name="NoQuoteSets" type="NUMINGROUP" />
    <field number="297" name="QuoteStatus" type="INT">
      <value enum="0" description="ACCEPTED" />
      <value enum="1" description="CANCELED_FOR_SERIES" />
      <value enum="3" description="CANCELED_FOR_UNDERLYING" />
      <value enum="4" description="CANCELED_ALL" />
      <value enum="5" description="REJECTED" />
    </field>
    <field number="298" name="QuoteCancelType" type="INT">
      <value enum="1" description="SERIES" />
      <value enum="3" description="UNDERLYING" />
      <value enum="4" description="ALL" />
    </field>
    <field number="299" name="QuoteEntryID" type="STRING" />
    <field number="301" name="QuoteResponseLevel" type="INT" />
    <field number="302" name="QuoteSetID" type="STRING" />
    <field number="304" name="TotNoQuoteEntries" type="INT" />
    <field number="311" name="UnderlyingSymbol" type="STRING" />
    <field number="325" name="UnsolicitedIndicator" type="BOOLEAN" />
    <field number="336" name="TradingSessionID" type="STRING" />
    <field number="340" name="TradSesStatus" type="INT">
      <value enum="1" description="HALTED" />
      <value enum="2" description="OPEN" />
      <value enum="3" description="CLOSED" />
      <value enum="4" description="PRE_OPEN" />
    </field>
    <field number="347" name="MessageEncoding" type="STRING" />
    <field number="354" name="EncodedTextLen" type="LENGTH" />
    <field number="355" name="EncodedText" type="DATA" />
    <field number="369" name="LastMsgSeqNumProcessed" type="INT" />
    <field number="371" name="RefTagID" type="INT" />
    <field number="372" name="RefMsgType" type="STRING" />
    <field number="373" name="SessionRejectReason" type="INT" />
    <field number="378" name="ExecRestatementReason" type="INT">
      <value enum="0" description="CORPORATE_ACTION" />
      <value enum="1" description="CARRIED" />
      <value enum="2" description="VERBAL_CHANGE" />
      <value enum="3" description="REPRICED" />
      <value enum="4" description="VENUE_OPTION" />
      <value enum="5" description="REDUCED" />
    </field>
    <field number="379" name="BusinessRejectRefID" type="STRING" />
    <field number="380" name="BusinessRejectReason" type="INT" />
    <field number="383" name="MaxMessageSize" type="INT" />
    <field number="423" name="PriceType" type="CHAR">
      <value enum="2" description="PER_UNIT" />
      <value enum="D" description="DELTA_ADJUSTED_AT_CLOSE" />
    </field>
    <field number="434" name="CxlRejResponseTo" type="CHAR">
      <value enum="1" description="CANCEL" />
      <value enum="2" description="REPLACE" />
    </field>
    <field number="442" name="MultiLegReportingType" type="CHAR">
      <value enum="2" description="LEG" />
      <value enum="3" description="SPREAD" />
    </field>
    <field number="447" name="PartyIDSource" type="CHAR" />
    <field number="448" name="PartyID" type="STRING" />
    <field number="452" name="PartyRole" type="INT" />
    <field number="453" name="NoPartyIDs" type="NUMINGROUP" />
    <field number="461" name="CFICode" type="STRING" />
    <field number="464" name="TestMessageIndicator" type="BOOLEAN" />
    <field number="526" name="SecondaryClOrdID" type="STRING" />
    <field number="541" name="MaturityDate" type="LOCALMKTDATE" />
    <field number="548" name="CrossID" type="STRING" />
    <field number="549" name="CrossType" type="INT">
      <value enum="1" description="ALL_OR_NONE" />
    </field>
    <field number="550" name="CrossPrioritization" type="INT">
      <value enum="1" description="BUY_IS_AGENCY" />
      <value enum="2" description="SELL_IS_AGENCY" />
    </field>
    <field number="552" name="NoSides" type="NUMINGROUP">
      <value enum="2" description="BOTH_SIDES" />
    </field>
    <field number="553" name="Username" type="STRING" />
    <field number="554" name="Password" type="STRING" />
    <field number="555" name="NoLegs" type="NUMINGROUP" />
    <field number="564" name="LegPositionEffect" type="CHAR">
      <value enum="O" description="OPEN" />
      <value enum="C" description="CLOSE" />
    </field>
    <field number="600" name="LegSymbol" type="STRING" />
    <field number="608" name="LegCFICode" type="STRING" />
    <field number="609" name="LegSecurityType" type="STRING">
      <value enum="OPT" description="OPTION" />
    </field>
    <field number="611" name="LegMaturityDate" type="LOCALMKTDATE" />
    <field number="612" name="LegStrikePrice" type="PRICE" />
    <field number="623" name="LegRatioQty" type="QTY" />
    <field number="624" name="LegSide" type="CHAR">
      <value enum="1" description="BUY" />
      <value enum="2" description="SELL" />
    </field>
    <field number="625" name="TradingSessionSubID" type="STRING" />
    <field number="654" name="LegRefID" type="STRING" />
    <field number="789" name="NextExpectedMsgSeqNum" type="INT" />
    <field number="790" name="OrdStatusReqID" type="STRING" />
    <field number="880" name="TrdMatchID" type="STRING" />
    <field number="1803" name="AuctionType" type="INT">
      <value enum="100" description="COA" />
      <value enum="101" description="AIM" />
    </field>
    <field number="7692" name="RiskReset" type="STRING" />
    <field number="7695" name="MassCancelID" type="STRING" />
    <field number="7696" name="CancelledOrderCount" type="INT" />
    <field number="7700" name="MassCancelInst" type="STRING" />
    <field number="7928" name="PreventMatch" type="STRING" />
    <field number="8020" name="DisplayRange" type="QTY" />
    <field number="9303" name="RoutingInst" type="STRING" />
    <field number="9370" name="AuctionID" type="STRING" />
    <field number="9479" name="DisplayIndicator" type="CHAR">
      <value enum="P" description="PRICE_ADJUST" />
      <value enum="R" description="CANCEL_BACK" />
    </field>
    <field number="9690" name="WorkingPrice" type="PRICE" />
    <field number="9730" name="TradeLiquidityIndicator" type="CHAR">
      <value enum="A" description="ADDED" />
      <value enum="R" description="REMOVED" />
      <value enum="C" description="AUCTION" />
    </field>
    <field number="9732" name="AttributedQuote" type="BOOLEAN" />
    <field number="22005" name="IndexCombo" type="BOOLEAN" />
    <field number="22006" name="Compression" type="BOOLEAN" />
    <field number="22017" name="SessionEligibility" type="CHAR">
      <value enum="R" description="RTH_ONLY" />
      <value enum="B" description="RTH_AND_CURB" />
      <value enum="A" description="ALL_SESSIONS" />
    </field>
    <field number="22100" name="FloorDestination" type="STRING" />
    <field number="22303" name="FloorRoutingInst" type="CHAR">
      <value enum="E" description="ELECTRONIC_ONLY" />
      <value enum="D" description="DIRECT_TO_PAR" />
    </field>
  </fields>
</fix>
