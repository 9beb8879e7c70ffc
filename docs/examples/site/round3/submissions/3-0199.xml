<data id="DEATHTOHOH" version="1">
  <openhds><fieldWorkerId>FW3</fieldWorkerId><visitId>L042003</visitId><individualId>P0251</individualId><householdId>H042</householdId><new_hoh_id>P0252</new_hoh_id></openhds>
  <date>2021-08-04</date><causeOfDeath>long illness</causeOfDeath>
  <membershiptonewhoh><extId>P0252</extId><socialGroupId>H042</socialGroupId><relationshipToGroupHead>1</relationshipToGroupHead></membershiptonewhoh>
  <meta><instanceID>uuid:3-0199</instanceID></meta>
</data>
