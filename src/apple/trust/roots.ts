// Lists Apple's root certificates, pinned by SHA-256. Their names and keys are included, because a signature
// may omit its root.
import { SUBJECT_FIELDS, subjectFieldsOf } from "./certificate.js";
import type { Certificate } from "./certificate.js";
import { readDer } from "./der.js";

const ROOTS = [
  {
    fingerprint: "b0b1730ecbc7ff4505142c49f1295e6eda6bcaed7e2c68c5be91b5a11001f024",
    sha1: "611e5b662c593a08ff58d14ae22452d198df6c60",
    notBefore: "2006-04-25T21:40:36Z",
    notAfter: "2035-02-09T21:40:36Z",
    // Apple Root CA
    subject:
      "MGIxCzAJBgNVBAYTAlVTMRMwEQYDVQQKEwpBcHBsZSBJbmMuMSYwJAYDVQQLEx1BcHBsZSBDZXJ0aWZpY2F0aW9uIEF1dGhv" +
      "cml0eTEWMBQGA1UEAxMNQXBwbGUgUm9vdCBDQQ==",
    publicKey:
      "MIIBIjANBgkqhkiG9w0BAQEFAAOCAQ8AMIIBCgKCAQEA5JGpCR+R2x5HUOsF7V55hC3rNqJXTFXsixmJ3vlLbPUHqyIwAugY" +
      "PvhQCdN/QaiY+dHKZpwkaxHQo7vkGyrDH5WeegykR4tb1BY3M8vED03OFGnRyRly9V0O1X9fm/IlA7pVj01dDfFkNSMVSxVZ" +
      "HbOU9/acns9QusFYUGePCLQg98usLCBvcLY/ATCMt0PPD5098ytJKBrI/s61uQ7ZXhzWyz21Oq30Dw4AkguxIRYudNU8Ddti" +
      "FqujcZJHU1XBry9Bs/j743DN5qNMRX4fTGtQlkGJxHRiCxCDQYczioGxMFjsWgQyjGizjx3eZXP/Z15lvEnYdp8zFGWhd5TJ" +
      "LQIDAQAB",
  },
  {
    fingerprint: "c2b9b042dd57830e7d117dac55ac8ae19407d38e41d88f3215bc3a890444a050",
    sha1: "14698989bfb2950921a42452646d37b50af017e2",
    notBefore: "2014-04-30T18:10:09Z",
    notAfter: "2039-04-30T18:10:09Z",
    // Apple Root CA - G2
    subject:
      "MGcxGzAZBgNVBAMMEkFwcGxlIFJvb3QgQ0EgLSBHMjEmMCQGA1UECwwdQXBwbGUgQ2VydGlmaWNhdGlvbiBBdXRob3JpdHkx" +
      "EzARBgNVBAoMCkFwcGxlIEluYy4xCzAJBgNVBAYTAlVT",
    publicKey:
      "MIICIjANBgkqhkiG9w0BAQEFAAOCAg8AMIICCgKCAgEA2BESSEjaKYpJxRzH7G4zbf5N++Ac3qxe4janJPl/UGtMzrkwVCfl" +
      "s9btJeYwtgU3XhQiEcXoqhvS+7LSCZU4pO8qSYxdPnFmAzj7FvWFiORakgwEMvLIQPtSX5/2wPHjukWgUNUSi/Ld3pGGI/D1" +
      "tnIuAdoL9i45CF8ZoWNBCxynlMGGxFMvdvYK1wzRgz8aUxnzV9Unf/wTuPiSjfzTKEM8tWgAJV0nYtPdVd1EIJCDNZPFv7gZ" +
      "+2vj3AhC5q9t+p5Ayk6FhXhJsdfDwTA5Mqt+X6rTi2+fLRohaHBns6PxmEFtkXz419uo518hGowzvzF0t7jR9OAi9L9yNN/3" +
      "gU1xfVGh4rPw0ygWc2/NzK03fU7rrUDhP4H99z0KPqLxvTGWKVncwhmAjFt0xizTEFMmHRRPxNSBZjyHZzMnFAjptHeENFKP" +
      "ifhomBe/w7uqE5MfXVQvqMd8+w0UvhU9JDTymtx1QWYitAHWC6+QngzqYvibWTwI4pY05GPevDfU6wyIA0MLUK+gNN1QTRX7" +
      "WiTYDPoMY54fA7Hh7uGqQ/RmZSg3AjHvAcce0cyfbcpUOkDbzs9PRotKZZpqxmhs18yZG0ewcsN3j8T3YZx0H879a6HCnJSC" +
      "q5Si570burlwOZUXxSnzOVg09cSkxntguWZDUD9uYfwO+YaqYAxDS5UCAwEAAQ==",
  },
  {
    fingerprint: "63343abfb89a6a03ebb57e9b3f5fa7be7c4f5c756f3017b3a8c488c3653e9179",
    sha1: "b52cb02fd567e0359fe8fa4d4c41037970fe01b0",
    notBefore: "2014-04-30T18:19:06Z",
    notAfter: "2039-04-30T18:19:06Z",
    // Apple Root CA - G3
    subject:
      "MGcxGzAZBgNVBAMMEkFwcGxlIFJvb3QgQ0EgLSBHMzEmMCQGA1UECwwdQXBwbGUgQ2VydGlmaWNhdGlvbiBBdXRob3JpdHkx" +
      "EzARBgNVBAoMCkFwcGxlIEluYy4xCzAJBgNVBAYTAlVT",
    publicKey:
      "MHYwEAYHKoZIzj0CAQYFK4EEACIDYgAEmOkvPUBypO2TInKBExzdEJXxxaNOcdwUFtkO5aYFKndke19OONO7HES1f/UftjJi" +
      "XcnphFtPME8RWgD9WFgMpfUPLE0HRxN12peXl28xXO0rnXsgO9i5VNlemaQ6UQox",
  },
];

export const APPLE_ROOTS: readonly Certificate[] = ROOTS.map((root) => {
  const subject = Buffer.from(root.subject, "base64");
  const subjectFields = subjectFieldsOf(readDer(subject));
  return {
    ...root,
    name: subjectFields.get(SUBJECT_FIELDS.CN) ?? "",
    subject,
    subjectFields,
    publicKey: Buffer.from(root.publicKey, "base64"),
    notBefore: new Date(root.notBefore),
    notAfter: new Date(root.notAfter),
    extensions: new Map(),
    authorityDepth: Infinity,
    maySign: false,
    purposes: undefined,
  };
});
