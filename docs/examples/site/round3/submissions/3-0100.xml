<data id="DEATHTOHOH" version="1">
  <openhds><fieldWorkerId>FW2</fieldWorkerId><visitId>L057003</visitId><individualId>P0339</individualId><householdId>H057</householdId><new_hoh_id>P0346</new_hoh_id></openhds>
  <date>2020-03-06</date><causeOfDeath>cough</causeOfDeath>
  <membershiptonewhoh><extId>P0340</extId><socialGroupId>H057</socialGroupId><relationshipToGroupHead>8</relationshipToGroupHead></membershiptonewhoh>
  <membershiptonewhoh><extId>P0341</extId><socialGroupId>H057</socialGroupId><relationshipToGroupHead>8</relationshipToGroupHead></membershiptonewhoh>
  <membershiptonewhoh><extId>P0343</extId><socialGroupId>H057</socialGroupId><relationshipToGroupHead>8</relationshipToGroupHead></membershiptonewhoh>
  <membershiptonewhoh><extId>P0344</extId><socialGroupId>H057</socialGroupId><relationshipToGroupHead>8</relationshipToGroupHead></membershiptonewhoh>
  <membershiptonewhoh><extId>P0345</extId><socialGroupId>H057</socialGroupId><relationshipToGroupHead>8</relationshipToGroupHead></membershiptonewhoh>
  <membershiptonewhoh><extId>P0346</extId><socialGroupId>H057</socialGroupId><relationshipToGroupHead>1</relationshipToGroupHead></membershiptonewhoh>
  <membershiptonewhoh><extId>P0544</extId><socialGroupId>H057</socialGroupId><relationshipToGroupHead>8</relationshipToGroupHead></membershiptonewhoh>
  <membershiptonewhoh><extId>P0597</extId><socialGroupId>H057</socialGroupId><relationshipToGroupHead>8</relationshipToGroupHead></membershiptonewhoh>
  <meta><instanceID>uuid:3-0100</instanceID></meta>
</data>
