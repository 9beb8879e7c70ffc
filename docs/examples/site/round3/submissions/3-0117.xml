<data id="death_registration" version="1">
  <openhds><fieldWorkerId>FW2</fieldWorkerId><visitId>L005003</visitId><individualId>P0619</individualId></openhds>
  <dateOfDeath>2020-04-05</dateOfDeath><causeOfDeath>cough</causeOfDeath>
  <meta><instanceID>uuid:3-0117</instanceID></meta>
</data>
