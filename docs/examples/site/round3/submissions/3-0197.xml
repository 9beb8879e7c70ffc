<data id="death_registration" version="1">
  <openhds><fieldWorkerId>FW1</fieldWorkerId><visitId>L080003</visitId><individualId>P0637</individualId></openhds>
  <dateOfDeath>2021-07-26</dateOfDeath><causeOfDeath>diarrhoea</causeOfDeath>
  <meta><instanceID>uuid:3-0197</instanceID></meta>
</data>
