<?xml version="1.0" encoding="UTF-8"?>
<payara-web-app>
  <!-- Our own H2, Jackson and BouncyCastle, so that stored data does not depend on the server's versions. -->
  <class-loader delegate="false"/>
  <!-- The other libraries hold no components, and scanning them is much of the start-up time. -->
  <scanning-exclude>*</scanning-exclude>
  <scanning-include>countersign*</scanning-include>
  <scanning-include>primefaces*</scanning-include>
</payara-web-app>
