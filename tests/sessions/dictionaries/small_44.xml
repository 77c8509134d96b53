<!-- As little of FIX 4.4 as the tests of the session layer need. -->
<fix major="4" minor="4">
  <header>
    <field name="BeginString" required="Y"/>
    <field name="BodyLength" required="Y"/>
    <field name="MsgType" required="Y"/>
    <field name="SenderCompID" required="Y"/>
    <field name="TargetCompID" required="Y"/>
    <field name="MsgSeqNum" required="Y"/>
    <field name="SendingTime" required="Y"/>
    <field name="SenderSubID"/>
    <field name="TargetSubID"/>
    <field name="SenderLocationID"/>
    <field name="TargetLocationID"/>
    <field name="OnBehalfOfCompID"/>
    <field name="DeliverToCompID"/>
    <field name="PossDupFlag"/>
    <field name="PossResend"/>
    <field name="OrigSendingTime"/>
  </header>
  <trailer>
    <field name="SignatureLength"/>
    <field name="Signature"/>
    <field name="CheckSum" required="Y"/>
  </trailer>
  <messages>
    <message name="Heartbeat" msgtype="0">
      <field name="TestReqID"/>
    </message>
    <message name="TestRequest" msgtype="1">
      <field name="TestReqID" required="Y"/>
    </message>
    <message name="ResendRequest" msgtype="2">
      <field name="BeginSeqNo" required="Y"/>
      <field name="EndSeqNo" required="Y"/>
    </message>
    <message name="Reject" msgtype="3">
      <field name="RefSeqNum" required="Y"/>
      <field name="RefTagID"/>
      <field name="RefMsgType"/>
      <field name="SessionRejectReason"/>
      <field name="Text"/>
    </message>
    <message name="SequenceReset" msgtype="4">
      <field name="GapFillFlag"/>
      <field name="NewSeqNo" required="Y"/>
    </message>
    <message name="Logout" msgtype="5">
      <field name="Text"/>
    </message>
    <message name="Logon" msgtype="A">
      <field name="EncryptMethod" required="Y"/>
      <field name="HeartBtInt" required="Y"/>
      <field name="RawDataLength"/>
      <field name="RawData"/>
      <field name="ResetSeqNumFlag"/>
      <field name="NextExpectedMsgSeqNum"/>
      <field name="Username"/>
      <field name="Password"/>
    </message>
    <message name="ExecutionReport" msgtype="8">
      <field name="OrderID" required="Y"/>
      <field name="ClOrdID"/>
      <field name="Text"/>
    </message>
    <message name="NewOrderSingle" msgtype="D">
      <component name="Order" required="Y"/>
      <field name="ExecInst"/>
      <field name="OrderQty"/>
      <field name="StopPx"/>
      <field name="TimeInForce"/>
      <field name="ExpireTime"/>
      <field name="LocateReqd"/>
      <field name="MaturityMonthYear"/>
      <field name="MaturityDate"/>
      <field name="RepurchaseTerm"/>
      <field name="EncodedTextLen"/>
      <field name="EncodedText"/>
      <group name="NoPartyIDs">
        <field name="PartyID"/>
      </group>
    </message>
    <message name="BusinessMessageReject" msgtype="j">
      <field name="RefSeqNum"/>
      <field name="RefMsgType" required="Y"/>
      <field name="BusinessRejectRefID"/>
      <field name="BusinessRejectReason" required="Y"/>
      <field name="Text"/>
    </message>
    <message name="News" msgtype="B">
      <field name="Headline" required="Y"/>
      <group name="LinesOfText" required="Y">
        <field name="Text" required="Y"/>
      </group>
    </message>
    <message name="NewOrderMultileg" msgtype="AB">
      <component name="Order" required="Y"/>
      <group name="NoLegs" required="Y">
        <field name="LegSymbol"/>
        <group name="NoNestedPartyIDs">
          <field name="NestedPartyID"/>
        </group>
        <field name="LegSide"/>
        <field name="LegRefID"/>
      </group>
    </message>
  </messages>
  <components>
    <component name="Order">
      <field name="ClOrdID" required="Y"/>
      <field name="Account"/>
      <field name="HandlInst"/>
      <field name="Symbol"/>
      <field name="Side" required="Y"/>
      <field name="TransactTime" required="Y"/>
      <field name="OrdType" required="Y"/>
      <field name="Price"/>
      <field name="Text"/>
    </component>
  </components>
  <fields>
    <field number="1" name="Account" type="STRING"/>
    <field number="7" name="BeginSeqNo" type="SEQNUM"/>
    <field number="8" name="BeginString" type="STRING"/>
    <field number="9" name="BodyLength" type="LENGTH"/>
    <field number="10" name="CheckSum" type="STRING"/>
    <field number="11" name="ClOrdID" type="STRING"/>
    <field number="16" name="EndSeqNo" type="SEQNUM"/>
    <field number="18" name="ExecInst" type="MULTIPLEVALUESTRING">
      <value enum="1" description="NOT_HELD"/>
      <value enum="2" description="WORK"/>
      <value enum="G" description="ALL_OR_NONE"/>
    </field>
    <field number="21" name="HandlInst" type="CHAR"/>
    <field number="33" name="LinesOfText" type="NUMINGROUP"/>
    <field number="34" name="MsgSeqNum" type="SEQNUM"/>
    <field number="35" name="MsgType" type="STRING"/>
    <field number="36" name="NewSeqNo" type="SEQNUM"/>
    <field number="37" name="OrderID" type="STRING"/>
    <field number="38" name="OrderQty" type="QTY"/>
    <field number="40" name="OrdType" type="CHAR">
      <value enum="1" description="MARKET"/>
      <value enum="2" description="LIMIT"/>
    </field>
    <field number="43" name="PossDupFlag" type="BOOLEAN"/>
    <field number="44" name="Price" type="PRICE"/>
    <field number="45" name="RefSeqNum" type="SEQNUM"/>
    <field number="49" name="SenderCompID" type="STRING"/>
    <field number="50" name="SenderSubID" type="STRING"/>
    <field number="52" name="SendingTime" type="UTCTIMESTAMP"/>
    <field number="54" name="Side" type="CHAR">
      <value enum="1" description="BUY"/>
      <value enum="2" description="SELL"/>
    </field>
    <field number="55" name="Symbol" type="STRING"/>
    <field number="56" name="TargetCompID" type="STRING"/>
    <field number="57" name="TargetSubID" type="STRING"/>
    <field number="58" name="Text" type="STRING"/>
    <field number="59" name="TimeInForce" type="CHAR">
      <value enum="0" description="DAY"/>
      <value enum="1" description="GOOD_TILL_CANCEL"/>
    </field>
    <field number="60" name="TransactTime" type="UTCTIMESTAMP"/>
    <field number="89" name="Signature" type="DATA"/>
    <field number="93" name="SignatureLength" type="LENGTH"/>
    <field number="95" name="RawDataLength" type="LENGTH"/>
    <field number="96" name="RawData" type="DATA"/>
    <field number="97" name="PossResend" type="BOOLEAN"/>
    <field number="98" name="EncryptMethod" type="INT">
      <value enum="0" description="NONE"/>
      <value enum="1" description="PKCS"/>
    </field>
    <field number="99" name="StopPx" type="PRICE"/>
    <field number="108" name="HeartBtInt" type="INT"/>
    <field number="112" name="TestReqID" type="STRING"/>
    <field number="114" name="LocateReqd" type="BOOLEAN"/>
    <field number="115" name="OnBehalfOfCompID" type="STRING"/>
    <field number="122" name="OrigSendingTime" type="UTCTIMESTAMP"/>
    <field number="123" name="GapFillFlag" type="BOOLEAN"/>
    <field number="126" name="ExpireTime" type="UTCTIMESTAMP"/>
    <field number="128" name="DeliverToCompID" type="STRING"/>
    <field number="141" name="ResetSeqNumFlag" type="BOOLEAN"/>
    <field number="142" name="SenderLocationID" type="STRING"/>
    <field number="143" name="TargetLocationID" type="STRING"/>
    <field number="148" name="Headline" type="STRING"/>
    <field number="200" name="MaturityMonthYear" type="MONTHYEAR"/>
    <field number="226" name="RepurchaseTerm" type="INT"/>
    <field number="354" name="EncodedTextLen" type="LENGTH"/>
    <field number="355" name="EncodedText" type="DATA"/>
    <field number="371" name="RefTagID" type="INT"/>
    <field number="372" name="RefMsgType" type="STRING"/>
    <field number="373" name="SessionRejectReason" type="INT"/>
    <field number="379" name="BusinessRejectRefID" type="STRING"/>
    <field number="380" name="BusinessRejectReason" type="INT"/>
    <field number="448" name="PartyID" type="STRING"/>
    <field number="453" name="NoPartyIDs" type="NUMINGROUP"/>
    <field number="524" name="NestedPartyID" type="STRING"/>
    <field number="539" name="NoNestedPartyIDs" type="NUMINGROUP"/>
    <field number="541" name="MaturityDate" type="LOCALMKTDATE"/>
    <field number="553" name="Username" type="STRING"/>
    <field number="554" name="Password" type="STRING"/>
    <field number="555" name="NoLegs" type="NUMINGROUP"/>
    <field number="600" name="LegSymbol" type="STRING"/>
    <field number="624" name="LegSide" type="CHAR"/>
    <field number="654" name="LegRefID" type="STRING"/>
    <field number="789" name="NextExpectedMsgSeqNum" type="SEQNUM"/>
    <field number="925" name="NewPassword" type="STRING"/>
  </fields>
</fix>
