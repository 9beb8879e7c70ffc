<data id="DEATHTOHOH" version="1">
  <openhds><fieldWorkerId>FW4</fieldWorkerId><visitId>L075003</visitId><individualId>P0450</individualId><householdId>H075</householdId><new_hoh_id>UNK</new_hoh_id></openhds>
  <date>2021-06-26</date><causeOfDeath>cough</causeOfDeath>
  <meta><instanceID>uuid:3-0193</instanceID></meta>
</data>
