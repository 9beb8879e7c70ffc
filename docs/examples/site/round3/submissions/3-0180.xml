<data id="death_registration" version="1">
  <openhds><fieldWorkerId>FW4</fieldWorkerId><visitId>L067003</visitId><individualId>P0400</individualId></openhds>
  <dateOfDeath>2021-03-19</dateOfDeath><causeOfDeath>injury</causeOfDeath>
  <meta><instanceID>uuid:3-0180</instanceID></meta>
</data>
