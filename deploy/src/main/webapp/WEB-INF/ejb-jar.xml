<?xml version="1.0" encoding="UTF-8"?>
<ejb-jar xmlns="https://jakarta.ee/xml/ns/jakartaee" version="4.0">
  <assembly-descriptor>
    <!-- Bad input is an answer, not a fault: it is neither wrapped nor logged. Declared here since core knows no container. -->
    <application-exception>
      <exception-class>dev.countersign.core.ProblemException</exception-class>
    </application-exception>
  </assembly-descriptor>
</ejb-jar>
