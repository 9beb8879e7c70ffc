<data id="DEATHTOHOH" version="1">
  <openhds><fieldWorkerId>FW3</fieldWorkerId><visitId>L054003</visitId><individualId>P0324</individualId><householdId>H054</householdId><new_hoh_id>P0325</new_hoh_id></openhds>
  <date>2020-03-12</date><causeOfDeath>cough</causeOfDeath>
  <membershiptonewhoh><extId>P0325</extId><socialGroupId>H054</socialGroupId><relationshipToGroupHead>1</relationshipToGroupHead></membershiptonewhoh>
  <membershiptonewhoh><extId>P0326</extId><socialGroupId>H054</socialGroupId><relationshipToGroupHead>8</relationshipToGroupHead></membershiptonewhoh>
  <meta><instanceID>uuid:3-0104</instanceID></meta>
</data>
