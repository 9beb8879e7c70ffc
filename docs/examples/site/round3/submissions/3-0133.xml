<data id="DEATHTOHOH" version="1">
  <openhds><fieldWorkerId>FW1</fieldWorkerId><visitId>L048003</visitId><individualId>P0284</individualId><householdId>H048</householdId><new_hoh_id>P0285</new_hoh_id></openhds>
  <date>2020-07-19</date><causeOfDeath>cough</causeOfDeath>
  <membershiptonewhoh><extId>P0285</extId><socialGroupId>H048</socialGroupId><relationshipToGroupHead>1</relationshipToGroupHead></membershiptonewhoh>
  <meta><instanceID>uuid:3-0133</instanceID></meta>
</data>
