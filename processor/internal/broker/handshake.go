package broker

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"os"
	"slices"
	"strings"
	"time"
)

// handshake notes how TLS with one broker went, in order to say why it failed.
type handshake struct {
	address string
	asked   bool             // the broker asked for a certificate
	shown   *tls.Certificate // and got this one
}

func (h *handshake) observe(config *tls.Config) *tls.Config {
	config = config.Clone()
	host, _, _ := net.SplitHostPort(h.address)
	config.ServerName = cmp.Or(config.ServerName, host)
	choose := config.GetClientCertificate
	config.GetClientCertificate = func(request *tls.CertificateRequestInfo) (_ *tls.Certificate, err error) {
		h.asked, h.shown = true, new(tls.Certificate)
		if choose != nil {
			h.shown, err = choose(request)
		} else if len(config.Certificates) > 0 {
			// Go would hold back a certificate whose issuer the broker does not list, and it would seem to be missing.
			fitting := slices.IndexFunc(config.Certificates, func(c tls.Certificate) bool { return request.SupportsCertificate(&c) == nil })
			h.shown = &config.Certificates[max(fitting, 0)]
		}
		return h.shown, err
	}
	return config
}

// ungreeted is a listener that took the connection but gave no sensible answer.
type ungreeted struct{ error }

func (u ungreeted) Unwrap() error { return u.error }

func (h *handshake) explain(err error) error {
	if wrong, ok := errors.AsType[x509.HostnameError](err); ok {
		return h.wrongHost(wrong)
	}
	if unknown, ok := errors.AsType[x509.UnknownAuthorityError](err); ok {
		return refusef("the certificate of the broker at %s is not trusted: give --tls-ca the certificate of its issuer, %q", h.address, unknown.Cert.Issuer)
	}
	if invalid, ok := errors.AsType[x509.CertificateInvalidError](err); ok && invalid.Reason == x509.Expired {
		return refusef("the certificate %q of the broker at %s is valid only %s: renew it, or set this machine's clock", invalid.Cert.Subject, h.address, validity(invalid.Cert))
	}
	if invalid, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		return refusef("the certificate of the broker at %s is not trusted (%w): replace it, or check --tls-ca", h.address, invalid.Err)
	}
	if h.asked && !errors.Is(err, os.ErrDeadlineExceeded) && !errors.Is(err, net.ErrClosed) {
		return h.clientRefused()
	}
	if alert, ok := errors.AsType[*net.OpError](err); ok && alert.Op == "remote error" {
		return refusef("the broker at %s refuses the TLS handshake (%w): check that it has a certificate, and takes TLS 1.2 or 1.3", h.address, alert.Err)
	}
	return ungreeted{fmt.Errorf("greeting %s: %w", h.address, err)}
}

func (h *handshake) wrongHost(wrong x509.HostnameError) error {
	names := slices.Clone(wrong.Certificate.DNSNames)
	for _, ip := range wrong.Certificate.IPAddresses {
		names = append(names, ip.String())
	}
	if len(names) == 0 {
		return refusef("the certificate of the broker at %s names no host: issue one with %s as a subject alternative name, "+
			"or turn this check off with ssl.endpoint.identification.algorithm=none in --client-properties", h.address, wrong.Host)
	}
	return refusef("the certificate of the broker at %s is for %s, not for the host name %s: reach the broker by such a name, or give it to --tls-server-name",
		h.address, strings.Join(names, ", "), wrong.Host)
}

func (h *handshake) clientRefused() error {
	if h.shown == nil || len(h.shown.Certificate) == 0 {
		return refusef("the broker at %s wants a client certificate: give --tls-cert and --tls-key", h.address)
	}
	leaf, err := x509.ParseCertificate(h.shown.Certificate[0])
	if err != nil {
		return refusef("the client certificate is damaged (%w): replace it", err)
	}
	if now := time.Now(); now.Before(leaf.NotBefore) || now.After(leaf.NotAfter) {
		return refusef("the broker at %s refuses the client certificate %q, which is valid only %s: renew it", h.address, leaf.Subject, validity(leaf))
	}
	return refusef("the broker at %s refuses the client certificate %q from %q: give --tls-cert one from an issuer that the broker trusts, with its chain",
		h.address, leaf.Subject, leaf.Issuer)
}

func validity(c *x509.Certificate) string {
	return fmt.Sprintf("from %s to %s", c.NotBefore.Format(time.RFC3339), c.NotAfter.Format(time.RFC3339))
}
